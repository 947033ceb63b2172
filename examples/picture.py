"""Draw one array at the last step of a data set. Copy this file and change it.

simreaders run pvbatch picture.py demo-output/rings.wtxt density rings.png
"""

import sys

from paraview import simple

file_name, array, picture = sys.argv[1:]

reader = simple.OpenDataFile(file_name)  # Or by name: simple.SimWDataReader(FileName=[file_name], Stride=2)
reader.FieldArrays = [array]  # Only the ticked arrays are read.
simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
simple.GetAnimationScene().GoToLast()

cut = simple.Slice(Input=reader)
cut.SliceType.Normal = [0, 0, 1]

view = simple.GetActiveViewOrCreate("RenderView")
shown = simple.Show(cut, view)
simple.ColorBy(shown, ("CELLS" if array in cut.CellData.keys() else "POINTS", array))  # noqa: SIM118
shown.RescaleTransferFunctionToDataRange()
shown.SetScalarBarVisibility(view, True)
simple.SaveScreenshot(picture, view, ImageResolution=[1200, 800])
