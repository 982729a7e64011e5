using Ng911.Lost.Gis;
using Ng911.Lost.Gis.Projections;
using Ng911.Platform;

namespace Ng911.Lost.Intake;

/// <summary>Reads a layer's features, converts each to degrees, and reports those that are flawed.</summary>
internal sealed class FeatureReader(GisLayer layer, IntakeOptions options)
{
    private const int MaxFaultsShown = 10;

    private readonly Projection? _projection = ReferenceSystem.Read(options.System ?? layer.System, layer.Origin);

    /// <summary>A file with one unusable feature is refused whole: that feature's callers would go to another PSAP.</summary>
    /// <exception cref="InputException">After the last feature, with a line for each that cannot be used.</exception>
    public IEnumerable<T> Read<T>(Func<Feature, IEnumerable<T>> read, int maxWarnings = int.MaxValue)
    {
        List<string> faults = [];
        var (count, faultCount, warningCount) = (0L, 0L, 0L);
        foreach (var source in layer.Features)
        {
            var feature = new Feature(source, options, layer.Origin, remark =>
            {
                if (++warningCount <= maxWarnings || options.IsLenient)
                {
                    options.Report(remark);
                }
            });
            T[] records = [];
            try
            {
                ToDegrees(source.Figure);
                records = [.. read(feature)];
            }
            catch (FeatureException error) when (options.IsLenient)
            {
                feature.Warn(error.Flaw, error.Message);
            }
            catch (FeatureException error)
            {
                if (++faultCount <= MaxFaultsShown)
                {
                    faults.Add(feature.Sentence(error.Message));
                }
            }

            foreach (var record in records)
            {
                yield return record;
            }

            if (++count % 1000 == 0)
            {
                options.Progress(layer, count);
            }
        }

        options.Progress(layer, layer.Count);
        if (warningCount > maxWarnings && !options.IsLenient)
        {
            options.Report(
                new Remark(Flaw.File, $"{layer.Origin}: {warningCount - maxWarnings} more warnings; lint lists them all."));
        }

        if (faultCount > 0)
        {
            string[] more = faultCount > MaxFaultsShown
                ? [$"{layer.Origin}: {faultCount - MaxFaultsShown} more features have faults."]
                : [];
            throw new InputException(string.Join('\n', [.. faults, .. more]));
        }
    }

    private void ToDegrees(Figure figure)
    {
        if (figure.Fault is not null)
        {
            throw new FeatureException(Flaw.Ring, figure.Fault);
        }

        foreach (var point in figure.Coordinates)
        {
            var (x, y) = (point.X, point.Y);
            _projection?.Undo(point);

            // Longitudes from 0 to 360 are usual in the Pacific.
            if (!(Math.Abs(point.X) <= 360 && Math.Abs(point.Y) <= 90))
            {
                throw new FeatureException(Flaw.Axes, $"has the position [{x}, {y}], " + (
                    _projection is not null ? "which is nowhere in the file's reference system."
                    : Math.Abs(x) <= 90
                        && Math.Abs(y) <= 180 ? "which seems to give latitude first; the order is [longitude, latitude]."
                    : "which is projected and not in degrees; keep a shapefile's .prj beside it, "
                        + "or import it with --crs EPSG:ITS_CODE."));
            }
        }
    }
}
