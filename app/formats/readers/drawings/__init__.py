"""From a drawing to the outline of its cavity. `read.py` runs these steps for DXF:

1. Load. `tags` mends the file's text, `document` parses it, and `inventory` counts it against `limits` before
   any block is exploded.
2. Lay flat. `entities` and `curves` turn entities into shapes in space, and `views` lays those on their
   planes as `strokes`.
3. Search. `search` lists the `candidates`: first the loops that close as drawn (`chain`), then those that
   loose `linework` makes, then hatches and points. In loose lines, `network` finds what touches, `faces`
   what it encloses, and `runs` what stays open.
4. Choose. `choice` compares the candidates in pairs. Unless one beats all the others, the file is refused.
5. Report. `halves` marks a half section for mirroring. `report`, `leftovers`, `units` and `dimensions` say
   what was mended, what was left out and what is in doubt.

A stroke is one entity in a plane, and a figure is a group of strokes that touch. A size is the larger side of
a bounding box, and tolerances are shares of one, so no unit is assumed.

GeoJSON and WKT need no search: `gis` parses them, and `rings` lists their closed lines.
"""
