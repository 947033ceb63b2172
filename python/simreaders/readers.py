"""The five VTK readers."""

from simreaders.formats.foam import FoamADIOS
from simreaders.formats.gdf import GDF
from simreaders.formats.h5part import H5Part
from simreaders.formats.openpmd import OpenPMD
from simreaders.formats.wdata import WData
from simreaders.pipeline.reader import Reader


class WDataReader(Reader):
    """Reads W-data: a .wtxt header and the files beside it."""

    file_format = WData


class H5PartReader(Reader):
    """Reads particles and block fields from H5Part and H5Block files."""

    file_format = H5Part


class OpenPMDReader(Reader):
    """Reads meshes and particles from openPMD series in HDF5, ADIOS2 or JSON."""

    file_format = OpenPMD


class GDFReader(Reader):
    """Reads refined grids and particles from yt's Gridded Data Format."""

    file_format = GDF


class FoamADIOSReader(Reader):
    """Reads meshes, patches and clouds from OpenFOAM's ADIOS output."""

    file_format = FoamADIOS
