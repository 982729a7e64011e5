namespace Ng911.Lost.Intake;

internal enum LayerKind
{
    /// <summary>Service boundaries.</summary>
    Boundaries,

    Addresses,
    Roads,

    /// <summary>Civic boundaries: states, counties, towns.</summary>
    Areas,

    /// <summary>Marks a layer as taken out of use, in a way that can be rolled back.</summary>
    Removed,
}
