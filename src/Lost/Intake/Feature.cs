using NetTopologySuite.Geometries;
using Ng911.Location;
using Ng911.Lost.Gis;
using Ng911.Platform;

namespace Ng911.Lost.Intake;

/// <summary>A feature in degrees, its fields under NENA's names, and a way to say what is wrong with it.</summary>
internal sealed class Feature(GisFeature source, IntakeOptions options, string origin, Action<Remark> report)
{
    public GisFeature Source => source;

    public Figure Figure => source.Figure;

    /// <summary>Its place in the file and, in brackets, what a person would know it by.</summary>
    public string Name => OneLine.Join(
        ", ",
        OneLine.Of(this["DsplayName"] ?? source["name"]),
        OneLine.Of(this["NGUID"] ?? source.Json.Member("id").Text())) is { } label
        ? $"{source.Ordinal} ({label})"
        : source.Ordinal;

    public string? this[string field, string? side = null] => options.Fields.Read(source, field, side);

    public string Sentence(string problem) => Printable.Of($"{origin}: {Name} {problem}");

    /// <summary>
    /// When linting, reports a bad value and substitutes another, so that the feature is not also reported as a gap.
    /// </summary>
    public string ReadOrWarn(Func<string> read, string otherwise)
    {
        try
        {
            return read();
        }
        catch (FeatureException error) when (options.IsLenient)
        {
            Warn(error.Flaw, error.Message);
            return otherwise;
        }
    }

    /// <param name="near">Where the flaw is; by default, the feature's first vertex, turned round if it must be.</param>
    public void Warn(Flaw flaw, string problem, Coordinate? near = null)
    {
        near ??= Figure.Coordinates.Take(1).Select(first =>
            Math.Abs(first.Y) > 90 ? new(first.Y, first.X) : first).FirstOrDefault();
        report(new Remark(
            flaw, Sentence(problem), near is { X: >= -360 and <= 360, Y: >= -90 and <= 90 } ? new Point(near.X, near.Y) : null));
    }
}
