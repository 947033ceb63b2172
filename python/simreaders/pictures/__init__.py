"""Drawing a data set in ParaView: `choosing` picks what to show, `scene` and `chart` show it, `draw` is the task."""
