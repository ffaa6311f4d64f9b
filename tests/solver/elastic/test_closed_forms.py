import pytest

from tests.support.elastic.closed_forms import CASES


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_closed_forms_and_published_values(case):
    rows = list(case())
    assert rows
    for row in rows:
        assert row.ours == pytest.approx(row.truth, rel=row.within), row.quantity
