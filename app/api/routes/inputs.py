"""What a request may hold, for a front end to build its form from."""

from fastapi import APIRouter

from cavitymap.models.inputs import InputList, all_inputs

router = APIRouter(tags=["Jobs"])


@router.get("/v1/inputs", summary="Describe the inputs")
async def list_inputs() -> InputList:
    """The label, unit, help and choices of each field of a request, and of each option for reading a file."""
    return all_inputs()
