"""Rewrite state_files/phase_space.pvsm and the pictures of docs/particles.md, from the openPMD demo data:

    .venv/bin/simreaders run pvbatch scripts/make_phase_space.py

Use the oldest supported ParaView, whose states the later ones load too.
"""

import tempfile
from pathlib import Path

from paraview import simple

from simreaders.demo import openpmd

ROOT = Path(__file__).resolve().parents[1]
SIZE = [900, 340]
FIELDS, PARTICLES = 0, 1


def render_view():
    view = simple.CreateView(
        "RenderView", InteractionMode="2D", OrientationAxesVisibility=0, CameraParallelProjection=1
    )
    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
    return view


def look_at_wake(view, centre, half_height):
    """Look along y, with z to the right."""
    view.CameraFocalPoint, view.CameraPosition = [0, 0, centre], [0, 1e-4, centre]
    view.CameraViewUp, view.CameraParallelScale = [1, 0, 0], half_height


def colour(display, view, array, preset, title):
    simple.ColorBy(display, array)
    table = simple.GetColorTransferFunction(array[1])
    table.ApplyPreset(preset, True)
    display.RescaleTransferFunctionToDataRange(False, True)
    display.Ambient, display.Diffuse = 1, 0
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(table, view)
    bar.Title, bar.ComponentTitle, bar.AddRangeLabels, bar.ScalarBarThickness = title, "", 0, 10
    bar.Orientation, bar.WindowLocation, bar.ScalarBarLength = "Horizontal", "Upper Center", 0.6
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.TitleFontSize = bar.LabelFontSize = 12
    return table


def side_by_side(left, right, last_time):
    layout = simple.CreateLayout("Particles")
    layout.SplitHorizontal(0, 0.5)
    layout.AssignView(1, left)
    layout.AssignView(2, right)
    layout.SetSize(*SIZE)
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.AnimationTime = left.ViewTime = right.ViewTime = last_time
    return layout


def phase_space(path):
    reader = simple.SimOpenPMDReader(registrationName=path.name, FileName=[str(path)])
    reader.ParticleArrays = ["momentum", "normalizedMomentum", "weighting", "id"]
    wake, space = render_view(), render_view()
    layout = side_by_side(wake, space, reader.TimestepValues[-1])

    plane = simple.Slice(registrationName="y = 0", Input=simple.OutputPort(reader, FIELDS))
    plane.SliceType.Origin, plane.SliceType.Normal = [0, 0, 0], [0, 1, 0]
    field = simple.Show(plane, wake)
    colour(field, wake, ("POINTS", "E", "Z"), "Cool to Warm", "Ez (V/m)").RescaleTransferFunction(-1e11, 1e11)
    bunch = simple.Show(simple.OutputPort(reader, PARTICLES), wake)
    bunch.ColorArrayName = ["POINTS", ""]
    bunch.AmbientColor = bunch.DiffuseColor = [0.1, 0.1, 0.1]
    bunch.PointSize = 1
    look_at_wake(wake, 24e-6, 21e-6)

    histogram = simple.SimParticleHistogram(registrationName="phase space", Input=simple.OutputPort(reader, PARTICLES))
    histogram.XArray, histogram.YArray = "position_x", "normalizedMomentum_x"
    histogram.UseFixedRange, histogram.FixedRange = 1, [-3e-6, 3e-6, -2, 2, 0, 0]
    histogram.Bins, histogram.NormalizeAxes = [48, 48, 1], 1
    colour(simple.Show(histogram, space), space, ("CELLS", "weight"), "Inferno (matplotlib)", "electrons")
    grid = space.AxesGrid
    grid.Visibility, grid.AxesToLabel = 1, 3
    grid.XTitle, grid.YTitle = "x (m)", "px/(m c)"
    grid.DataScale, grid.DataPosition = [1 / 6e-6, 1 / 4, 1], [0.5, 0.5, 0]
    grid.XAxisUseCustomLabels, grid.XAxisLabels = 1, [-2e-6, 0, 2e-6]
    for axis in "XY":
        setattr(grid, f"{axis}TitleColor", [0, 0, 0])
        setattr(grid, f"{axis}LabelColor", [0, 0, 0])
    space.CameraFocalPoint, space.CameraPosition, space.CameraParallelScale = [0.38, 0.55, 0], [0.38, 0.55, 3], 0.82
    return layout


def trajectories(path):
    reader = simple.SimOpenPMDReader(FileName=[str(path)], MergeSpecies=1, FollowParticles=1)
    reader.ParticleFilter, reader.ParticleArrays = "gamma > 168", ["momentum", "mass", "weighting", "gamma"]
    particles = simple.OutputPort(reader, PARTICLES)
    lines = simple.TemporalParticlesToPathlines(Input=particles, MaskPoints=1)
    for time in reader.TimestepValues:
        lines.UpdatePipeline(time)
    wake, chart = render_view(), simple.CreateView("XYChartView", LegendLocation="TopLeft")
    layout = side_by_side(wake, chart, reader.TimestepValues[-1])
    colour(simple.Show(lines, wake), wake, ("POINTS", "gamma"), "Viridis (matplotlib)", "gamma")
    look_at_wake(wake, 23.5e-6, 6e-6)

    whole = simple.SimOpenPMDReader(FileName=[str(path)])
    statistics = simple.SimBeamStatistics(Input=simple.OutputPort(whole, PARTICLES))
    over_time = simple.PlotDataOverTime(Input=statistics, FieldAssociation="Rows", OnlyReportSelectionStatistics=0)
    curves = simple.Show(over_time, chart, UseIndexForXAxis=0, XArrayName="Time")
    curves.SeriesVisibility = [
        name for name in curves.SeriesLabel[::2] if name.startswith(("mean_gamma", "sigma_gamma"))
    ]
    chart.BottomAxisTitle, chart.BottomAxisTitleFontSize = "time (s)", 12
    return layout


simple._DisableFirstRenderCameraReset()
with tempfile.TemporaryDirectory() as folder:
    first_file, state = openpmd.write(Path(folder)), Path(folder, "state.pvsm")
    simple.SaveScreenshot(str(ROOT / "docs" / "phase-space.png"), phase_space(first_file), ImageResolution=SIZE)
    simple.SaveState(str(state))
    (ROOT / "state_files" / "phase_space.pvsm").write_text(state.read_text().replace(folder, "demo-output"))
    simple.SaveScreenshot(str(ROOT / "docs" / "trajectories.png"), trajectories(first_file), ImageResolution=SIZE)
