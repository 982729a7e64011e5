using Ng911.Lost.Gis;

namespace Ng911.Lost.Intake;

/// <summary>How to read GIS files, beyond what they say of themselves.</summary>
internal sealed record IntakeOptions
{
    public FieldMap Fields { get; init; } = FieldMap.Nena;

    /// <summary>The reference system, in place of any that the file states.</summary>
    public string? System { get; init; }

    /// <summary>What the layers hold, in place of what their fields suggest.</summary>
    public LayerKind? Kind { get; init; }

    /// <summary>The one layer to take from a file that has several.</summary>
    public string? Only { get; init; }

    public bool AreListed { get; init; }

    /// <summary>
    /// Whether a feature that cannot be used is reported and passed over, rather than a reason to refuse its file.
    /// </summary>
    public bool IsLenient { get; init; }

    public Action<Remark> Report { get; init; } = _ => { };

    /// <summary>Told now and then how many of a layer's features have been read. It may throw to stop the work.</summary>
    public Action<GisLayer, long> Progress { get; init; } = (_, _) => { };
}
