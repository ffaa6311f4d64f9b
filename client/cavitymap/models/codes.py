"""What each code means. The OpenAPI document and docs/codes.md are made from these tables.

The sets are open: a later release may add a code, so treat an unknown one by its message and level.
"""

REQUEST_ERRORS = {
    "bad_request": "400. The body is cut short, is a broken form, or is not UTF-8 or UTF-16.",
    "unauthorized": "401. The API key is missing or wrong.",
    "host_not_allowed": "403. A service without keys was called by a host name that it does not know.",
    "origin_not_allowed": "403. A service without keys was called from another site's page.",
    "not_found": "404. There is no such route.",
    "job_not_found": "404. No job with this id belongs to this key.",
    "group_not_found": "404. No job of this key is in this group.",
    "method_not_allowed": "405. The route does not take this method.",
    "job_not_succeeded": "409. The route needs the map, and the job has none.",
    "job_refused": "409. The job records a refused section, so it has no request.",
    "no_analysis": "409. The route needs an analysis, and the job asked for none.",
    "body_too_large": "413. The body passes `CAVITYMAP_MAX_BODY_BYTES`.",
    "too_much_memory": "413. Reading or answering the request passes `CAVITYMAP_HELPER_MEMORY_MB`.",
    "too_much_work": "422. Reading or answering the request passes `CAVITYMAP_HELPER_SECONDS`.",
    "too_deep": "422. JSON, or a drawing's blocks, are nested too deeply.",
    "batch_too_large": "422. The batch alone is longer than the queue may be.",
    "idempotency_key_reused": "422. The key was used with a different request.",
    "queue_full": "429. The queue is at `CAVITYMAP_MAX_QUEUED_JOBS`.",
    "internal_error": "500, or in a job. A fault in cavitymap. The log has it under that one's id.",
    "starting": "503. The solver is still being loaded.",
    "database_unavailable": "503. The database does not answer, or takes no writes.",
    "helper_lost": "503. The process that held the request died.",
}

FIELD_ERRORS = {
    "missing": "A required field, a coordinate or the body is absent.",
    "extra_forbidden": "There is no such field here.",
    "value_error": "The value is impossible, or contradicts another.",
    "literal_error": "The value is none of the choices.",
    "json_invalid": "The text is not JSON.",
    "float_type": "A number is wanted.",
    "float_parsing": "The text is not a number.",
    "finite_number": "The number is infinite or NaN.",
    "int_type": "A whole number is wanted.",
    "int_parsing": "The text is not a whole number.",
    "int_parsing_size": "The whole number has too many digits.",
    "int_from_float": "The number has a fraction.",
    "bool_type": "True or false is wanted.",
    "bool_parsing": "The value is neither true nor false.",
    "greater_than": "The number must be above a bound.",
    "greater_than_equal": "The number is below its least value.",
    "less_than": "The number must be below a bound.",
    "less_than_equal": "The number is above its greatest value.",
    "string_type": "Text is wanted.",
    "string_unicode": "The text is not valid Unicode.",
    "string_too_short": "The text is empty.",
    "string_too_long": "The text is too long.",
    "string_pattern_mismatch": "The text holds a character that it may not.",
    "list_type": "A list is wanted.",
    "tuple_type": "A pair [x, y] is wanted.",
    "too_short": "The list has too few items.",
    "too_long": "The list or pair has too many items.",
    "dict_type": "An object is wanted as `metadata`.",
    "model_type": "An object is wanted in a batch's job.",
    "model_attributes_type": "An object is wanted, or the body is not marked as JSON.",
}

FILE_ERRORS = {
    "unknown_format": "The file is of a kind that is not read. The message says what to export.",
    "bad_encoding": "The text cannot be decoded.",
    "bad_workbook": "The workbook is damaged.",
    "bad_dxf": "The drawing is damaged.",
    "bad_json": "The file starts as JSON but is not.",
    "bad_geojson": "The GeoJSON is not valid.",
    "bad_wkt": "The WKT is not valid.",
    "bad_row": "A row among the points is not a point.",
    "too_large": "The file holds too many cells, vertices or block copies.",
    "no_points": "The file holds no points.",
    "no_outline": "Nothing in the drawing closes.",
    "not_flat": "The section does not lie in one plane.",
    "no_such_sheet": "`sheet` names none.",
    "no_such_column": "`x_column` or `y_column` names none.",
    "no_such_outline": "`index` is past the last outline.",
    "several_sheets": "Several sheets hold points. Choose with `sheet`.",
    "several_outlines": "The file holds several outlines. Choose among the error's `choices` with `index`.",
    "several_sections": "The file holds several sections, which need `POST /v1/jobs/upload/batch`.",
    "several_files": "The form holds several files, which need `POST /v1/jobs/upload/batch`.",
    "too_many_sections": "The files hold more sections than a batch takes.",
    "ambiguous_columns": "It is unclear which columns are x and y.",
    "ambiguous_number": "A comma or point may be a decimal mark or a thousands separator.",
    "depth_column": "The vertical column may be a depth. Set `y_down`.",
    "mixed_units": "The columns are in different units.",
}

OUTLINE_ERRORS = {
    "bad_points": "The points are not pairs of numbers.",
    "not_finite": "A coordinate or length is not a usable number.",
    "too_few_points": "There are too few distinct points.",
    "bad_bulges": "The bulges do not match the points.",
    "bad_half": "A half profile does not run from the axis to the axis.",
    "bad_join": "`join` is none of its choices.",
    "bad_unit": "`unit` is none of its choices.",
    "bad_scan": "`scan` is combined with `half` or `bulges`.",
    "bad_cover": "`cover` is not positive.",
    "bad_fillet": "`fillet` is too small to matter.",
    "fillet_too_large": "`fillet` does not fit a corner.",
    "ground_given_twice": "Both `cover` and `ground_level` are given.",
    "above_ground": "The whole outline lies above the ground.",
    "touches_ground": "The outline reaches the ground.",
    "self_intersection": "The outline crosses or touches itself.",
    "zero_area": "The points lie on one line.",
    "open_section": "Unordered points leave a gap too wide to bridge.",
    "no_wall": "A scan's points trace no closed wall.",
    "bad_option": "An option of the solver is out of range.",
    "too_many_terms": "The swarm cannot take so many terms.",
    "too_few_samples": "The swarm's samples cannot fix its terms.",
    "swarm_too_large": "The swarm would pass its memory limit.",
    "empty_bounds": "The swarm's bounds on α leave no room.",
}

FIT_ERRORS = {
    "not_conformal": "The best map found has a loop or reaches the ground.",
    "time_limit": "The fit outlasted `solver.time_limit`.",
    "device_unavailable": "The worker cannot use a GPU.",
    "out_of_memory": "The worker could not allocate what the fit needs.",
    "worker_lost": "Three attempts in a row lost their worker.",
}

ERRORS = REQUEST_ERRORS | FIELD_ERRORS | FILE_ERRORS | OUTLINE_ERRORS | FIT_ERRORS

FILE_NOTES = {
    "decimal_comma": "The comma was read as the decimal mark.",
    "rows_skipped": "Rows of text round the points were skipped.",
    "y_flipped": "y was read as a depth.",
    "plane": "The plane in which the section was read.",
    "lines_ignored": "Lines that are no part of the outline were ignored.",
}

OUTLINE_NOTES = {
    "closed": "The last point was joined to the first.",
    "mirrored": "The points were read as half a profile.",
    "symmetric": "The outline is symmetric, so the coefficients are real.",
    "duplicates_dropped": "Points that repeat their neighbour were dropped.",
    "reordered": "The points were put in order round the outline.",
    "straightened": "A spline would cross itself, so the edges are straight.",
    "filleted": "Which corners were rounded.",
    "strays_dropped": "A scan's points off the wall were dropped.",
    "scan_smoothed": "A scan's roughness was averaged out.",
}

FIT_NOTES = {
    "tolerance_missed": "The wall is further from the outline than the tolerance.",
    "points_added": "Points were added where the given ones are too sparse for the terms.",
    "loop_avoided": "The closest fit has a loop, so this is the closest conformal one.",
    "resampled": "The swarm worked on samples of the outline.",
}

NOTES = FILE_NOTES | OUTLINE_NOTES | FIT_NOTES

STOP_REASONS = {
    "tolerance_met": "The search for the fewest terms ended within the tolerance.",
    "max_terms": "That search reached `max_terms`.",
    "converged": "Least squares reached its optimum, or two polished swarms agreed.",
    "step_limit": "Least squares stopped short of its optimum.",
    "conformality_limit": "Going further would make a loop.",
    "restart_limit": "No two polished swarms agreed within `restarts`.",
    "stalled": "A swarm without polish stopped improving.",
    "max_iterations": "A swarm without polish reached `max_iterations`.",
}
