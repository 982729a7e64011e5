using Ng911.Lost.Gis;
using Ng911.Platform;

namespace Ng911.Lost.Intake;

/// <summary>Open GIS files, and the layers in them that LoST can use.</summary>
internal sealed class Sources : IDisposable
{
    private readonly List<GisFile> _files = [];
    private readonly List<SourceLayer> _layers = [];

    public IReadOnlyList<SourceLayer> Layers => _layers;

    /// <exception cref="InputException">A file cannot be read, or has no layer of use.</exception>
    public static Sources Open(IEnumerable<ListedFile> files, IntakeOptions options)
    {
        var sources = new Sources();
        try
        {
            foreach (var file in files)
            {
                sources.Add(file, options);
            }

            return sources;
        }
        catch
        {
            sources.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        foreach (var file in _files)
        {
            file.Dispose();
        }
    }

    private static LayerKind? KindOf(GisLayer layer, FieldMap fields) =>
        fields.Finds(layer, "ServiceURI") || ImpliedService.OfNenaLayer(layer.Name) is not null ? LayerKind.Boundaries
        : fields.Finds(layer, "FromAddr", "L") || fields.Finds(layer, "FromAddr", "R") ? LayerKind.Roads
        : fields.Finds(layer, "Add_Number") && fields.Finds(layer, "St_Name") ? LayerKind.Addresses

        // A service boundary of NENA's earlier models has a country and a state too.
        : fields.Finds(layer, "Country") && fields.Finds(layer, "A1") && !fields.Finds(layer, "ServiceURN")
            && !fields.Finds(layer, "DsplayName") && !fields.Finds(layer, "St_Name") ? LayerKind.Areas
        : null;

    private void Add(ListedFile file, IntakeOptions options)
    {
        void Warn(string warning) => options.Report(new Remark(Flaw.File, Printable.Of(warning)));
        _files.Add(GisFile.Open(file.Path, options.Fields, Warn));
        var (all, before) = (_files[^1].Layers, _layers.Count);
        var chosen = all.Where(layer => options.Only is null || FieldNames.Comparer.Equals(layer.Name, options.Only)).ToList();
        var saved =
            DateTimeOffset.FromUnixTimeSeconds(new DateTimeOffset(File.GetLastWriteTimeUtc(file.Path)).ToUnixTimeSeconds());
        foreach (var layer in chosen)
        {
            var isAlone = chosen.Count == 1;
            if (options.Fields.MissingFrom(layer).FirstOrDefault() is { } missing)
            {
                throw new InputException(
                    $"{layer.Origin} has no field {missing}; it has {string.Join(", ", layer.Fields)}."
                    + (isAlone ? "" : " Take one layer at a time with --only."));
            }

            // A single layer of unknown kind is read as service boundaries, so that the error names the fields that it lacks.
            var fallback = layer.Count > 0
                && layer.Origin.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) ? LayerKind.Addresses : LayerKind.Boundaries;
            if ((options.Kind ?? KindOf(layer, options.Fields) ?? (isAlone ? fallback : null)) is not { } kind
                || (layer.Count == 0 && !isAlone))
            {
                options.Report(
                    new Remark(Flaw.None, $"{layer.Origin} is empty, or is not a layer that LoST uses; it was passed over."));
                continue;
            }

            var name = all.Count == 1 ? file.Name : $"{file.Name}/{layer.Name.ToLowerInvariant()}";
            var namesakes = _layers.Count(other => other.Name.Split('~')[0] == name);
            _layers.Add(new SourceLayer(layer, kind, saved, options)
            {
                Name = namesakes == 0 ? name : $"{name}~{namesakes + 1}",
                ListedAs = options.AreListed ? file.Name : null,
            });
        }

        if (_layers.Count == before)
        {
            throw new InputException(
                $"{file.Path} has no layer {(options.Only is null ? "with NENA's fields" : $"named {options.Only}")}; "
                + $"it has {string.Join(", ", all.Select(layer => layer.Name))}.");
        }
    }
}
