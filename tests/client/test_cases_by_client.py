"""A drive or a study through the client."""

import pytest

BORE = {"shape": {"kind": "circle", "diameter": 6}}


def test_cases_come_from_a_list_or_a_file_and_combine_with_the_values_to_vary(api, section, tmp_path):
    table = tmp_path / "long.csv"
    table.write_text("chainage,cover (mm)\n0,2000\n10,7000\n")
    base, vary = {"group": section["group"], "profile": BORE}, {"profile.shape.diameter": [6, 16]}
    listed = [{"chainage": 0, "profile.cover": 2}, {"chainage": 10, "profile.cover": 7}]
    for jobs in (
        api.submit_cases(base, listed, vary),
        api.submit_cases(base, table, vary),
        api.submit_sections([], cases=str(table), vary=vary, **BORE),
    ):
        # For a circle, c0 = −√(h² − r²).
        assert [job.result.map.c0 for job in api.wait_all(jobs)] == pytest.approx(
            [-4, -6, -(91**0.5), -(161**0.5)]
        )
    assert "Diameter" in [column.label for column in api.short_table(section["group"]).columns]
