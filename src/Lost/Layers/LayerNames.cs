using Ng911.Lost.Intake;
using Ng911.Platform;

namespace Ng911.Lost.Layers;

/// <summary>Decides which layers an import replaces. A file's name alone is not enough: many are called "psap.zip".</summary>
/// <param name="inUse">Every layer, of any kind.</param>
/// <param name="boundaries">The service boundary layers.</param>
/// <param name="areChosen">Whether the operator gave the name.</param>
internal sealed class LayerNames(
    IReadOnlyList<LayerVersion> inUse, IReadOnlyList<Layer> boundaries, bool areChosen, DateTimeOffset now)
{
    /// <exception cref="InputException">A layer has the name of one that it should not replace.</exception>
    public void Assign(IReadOnlyList<SourceLayer> layers)
    {
        foreach (var layer in layers)
        {
            layer.Name = NameFor(layer, boundaries.Where(old => !areChosen && !IsReplaced(old.Version, layers)));
        }
    }

    /// <summary>Where a civic layer lies is known only after its records have been read.</summary>
    /// <exception cref="InputException">A layer has the name of one that it should not replace.</exception>
    public void CheckCivic(IReadOnlyList<SourceLayer> layers, Action<Remark> report)
    {
        foreach (var layer in layers.Where(layer => layer.PlacesExtent is not null))
        {
            var namesake = inUse.FirstOrDefault(old => old.Name == layer.Name);
            if (!areChosen && namesake?.Extent is { } ground && !Editions.KeepsGround(ground, layer.PlacesExtent!))
            {
                throw Elsewhere(layer);
            }

            var twins = inUse.Where(old => namesake is null && old.Kind == layer.Kind && !IsReplaced(old, layers)
                && old.Extent is { } extent && Editions.AreEditions(extent, layer.PlacesExtent!));
            foreach (var twin in twins)
            {
                report(new Remark(Flaw.File, Printable.Of(
                    $"{layer.Origin} covers the same ground as the layer {twin.Name}, which stays in use; "
                    + $"if it is a new edition, import it with --layer {twin.Name} instead.")));
            }
        }
    }

    private static bool IsReplaced(LayerVersion old, IReadOnlyList<SourceLayer> layers) =>
        layers.Any(layer => layer.Name == old.Name);

    private static InputException Elsewhere(SourceLayer layer) => new(
        $"{layer.Origin} has the name of the layer {layer.Name}, but lacks most of its ground or one of its services; "
        + "give --layer that name to replace it, or another to add to it.");

    private string NameFor(SourceLayer layer, IEnumerable<Layer> replaceable) =>
        inUse.FirstOrDefault(old => old.Name == layer.Name) switch
        {
            _ when layer is { Kind: LayerKind.Boundaries, Boundaries: [] } =>
                throw new InputException($"{layer.Origin}: no feature has a polygon; give a boundary layer."),
            { } old when old.Kind != layer.Kind => throw new InputException(
                $"{layer.Origin} holds {layer.Kind}, and the layer {old.Name} holds {old.Kind}; give it a name with --layer."),

            // Next year's file seldom has this year's name, and two editions of one map must not both be in use.
            null => replaceable.FirstOrDefault(old => Editions.AreEditions(old.Boundaries, layer.Boundaries, now))?.Version.Name
                ?? layer.Name,
            _ when !areChosen && boundaries.Any(old =>
                old.Version.Name == layer.Name && !Editions.KeepsGround(old.Boundaries, layer.Boundaries, now)) =>
                throw Elsewhere(layer),
            _ => layer.Name,
        };
}
