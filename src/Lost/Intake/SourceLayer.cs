using NetTopologySuite.Geometries;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Gis;
using Ng911.Platform;

namespace Ng911.Lost.Intake;

/// <summary>A layer of a GIS file, read as service boundaries or as civic records.</summary>
/// <param name="saved">When the file was written.</param>
internal sealed class SourceLayer(GisLayer layer, LayerKind kind, DateTimeOffset saved, IntakeOptions options)
{
    /// <summary>What it is stored as.</summary>
    public required string Name { get; set; }

    public string? ListedAs { get; init; }

    public LayerKind Kind => kind;

    public string Origin => layer.Origin;

    public DateTimeOffset Saved => saved;

    /// <exception cref="InputException">With a line for each feature that cannot be used.</exception>
    public IReadOnlyList<Boundary> Boundaries
    {
        get => field ??= kind == LayerKind.Boundaries ? ReadBoundaries() : [];
        set;
    }

    /// <summary>Of the civic records, once <see cref="Places"/> has been read to its end.</summary>
    public Envelope? PlacesExtent { get; private set; }

    /// <summary>Reads the file again each time. The exception comes after the last record.</summary>
    /// <exception cref="InputException">With a line for each feature that cannot be used.</exception>
    public IEnumerable<CivicRecord> Places()
    {
        var (extent, count) = (new Envelope(), 0L);
        if (kind == LayerKind.Boundaries)
        {
            yield break;
        }

        foreach (var record in new FeatureReader(layer, options).Read(new PlaceReader(kind).Read, maxWarnings: 10))
        {
            extent.ExpandToInclude(record.Extent);
            count++;
            yield return record;
        }

        PlacesExtent = extent;
        var what =
            kind switch { LayerKind.Addresses => "address points", LayerKind.Roads => "sides of roads", _ => "civic boundaries" };
        Summarise(
            count > 0 ? $"{count:N0} {what}" : throw new InputException($"{Origin} has no {what} that can be used."), extent);
    }

    private List<Boundary> ReadBoundaries()
    {
        var reader = new BoundaryReader(new ImpliedService(layer, options.Fields), saved);
        List<Boundary> boundaries = [.. new FeatureReader(layer, options).Read(reader.Read)];
        if (boundaries.Count == 0)
        {
            options.Report(new Remark(Flaw.File, Printable.Of($"{Origin} has no boundaries.")));
            return boundaries;
        }

        var services = boundaries.CountBy(boundary => boundary.Service).Select(pair => $"{pair.Value} for {pair.Key}");
        Summarise(
            $"{(boundaries.Count == 1 ? "1 boundary" : $"{boundaries.Count} boundaries")} ({string.Join(", ", services)})",
            boundaries.Aggregate(new Envelope(), (all, boundary) => all.ExpandedBy(boundary.Extent)));
        return boundaries;
    }

    // The extent lets an operator see axes that are swapped but still in range, which no rule can always do.
    private void Summarise(string content, Envelope extent)
    {
        options.Report(new Remark(Flaw.None, Printable.Of(
            $"{Origin}: {content}, latitude {extent.MinY:0.##} to {extent.MaxY:0.##}, "
            + $"longitude {extent.MinX:0.##} to {extent.MaxX:0.##}.")));

        // With their axes swapped, the eastern United States and Canada fall in the Antarctic.
        if (extent.MaxY < -56 && extent is { MinX: >= -90, MaxX: <= 90 })
        {
            options.Report(new Remark(
                Flaw.Axes,
                Printable.Of($"{Origin} lies in the Antarctic, so latitude and longitude seem to be swapped."),
                new Point(extent.Centre)));
        }
    }
}
