using NetTopologySuite.Geometries;
using NetTopologySuite.Index.HPRtree;

namespace Ng911.Lost.Civic;

/// <summary>One layer's civic records in memory, by name and by place.</summary>
internal sealed class Gazetteer
{
    private readonly ILookup<string, CivicRecord> _byKey;
    private readonly HPRtree<CivicRecord> _streets = new();
    private readonly Envelope _streetsExtent = new();

    public Gazetteer(IEnumerable<CivicRecord> records)
    {
        _byKey = records.ToLookup(record => record.Labels.Key);
        foreach (var record in All.Where(record => record.Kind != CivicKind.Area))
        {
            var extent = record.Extent;
            _streets.Insert(extent, record);
            _streetsExtent.ExpandToInclude(extent);
        }

        _streets.Build();
        Levels = [.. All.Select(record => record.Labels.Level).OfType<string>()];
    }

    public IEnumerable<CivicRecord> All => _byKey.SelectMany(records => records);

    /// <summary>The elements, such as A3, for which it has boundaries.</summary>
    public HashSet<string> Levels { get; }

    public bool HasStreetsIn(Envelope extent) => _streetsExtent.Intersects(extent);

    public IEnumerable<CivicRecord> Named(string key, int? number) =>
        number is { } wanted ? _byKey[key].Where(record => record.Holds(wanted)) : _byKey[key];

    /// <summary>The address points and roads whose extent meets the window.</summary>
    public IEnumerable<CivicRecord> Within(Envelope window) => HasStreetsIn(window) ? _streets.Query(window) : [];
}
