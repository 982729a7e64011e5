using NetTopologySuite.Geometries;

namespace Ng911.Lost.Intake;

internal enum Flaw
{
    /// <summary>Not a flaw: what a layer holds.</summary>
    None,

    File,
    Ring,
    Axes,
    Uri,
    Field,
    Gap,
    Overlap,
}

/// <summary>Something found in a GIS file, in a sentence that names the file and the feature.</summary>
/// <param name="Place">Where it is, in longitude and latitude, if that is known.</param>
internal sealed record Remark(Flaw Flaw, string Text, Geometry? Place = null);
