"""Stress and displacement from a job's analysis."""

from fastapi import APIRouter

router = APIRouter(tags=["Analysis"])
