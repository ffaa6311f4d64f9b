"""From a DXF drawing to the outline of its cavity, in this order:

`document` loads the file and `census` counts it. `entities` and `curves` turn it into strokes in space, which
`views` lays flat. `search` lists the `candidates`: loops as they were drawn (`chain`), and what loose
`linework` makes (`network`, `faces`, `runs`). `choice` picks one or refuses, and `halves`, `report` and
`units` say what was read and what is in doubt. `rings` does as much for GeoJSON and WKT.
"""
