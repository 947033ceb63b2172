"""Drawing a data set in ParaView: `subject` picks what to show, `scene` and `chart` show it, `draw` is the task."""
