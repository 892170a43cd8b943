"""All that only a planner needs. It is optional, and loaded on first use.

In:         `sheets/` reads workbooks and folders of CSV files, and writes them.
Questions:  `compare` (is it better than today?), `stress` (can it take other demand?) and
            `diagnosis` (why is there no plan?).
Out:        `plan_tables`, `driver_sheets`, `page` and `geojson`.
"""
