"""The properties of series and times that the formats share."""

from simreaders.model.properties.declaration import Property

LOAD_SERIES = Property(
    "LoadSeries", "Treat the files numbered like the chosen one as its time steps.", True, advanced=True, group="Time"
)

# The pipeline acts on these by itself. Every format lists them.
TIME_PROPERTIES: tuple[Property, ...] = ()
