using Ng911.Location;

namespace Ng911.Rescue.Sarontar;

/// <summary>A part that completes nothing yet gives neither a message nor a fault.</summary>
internal readonly record struct MessageResult(SarontarMessage? Message, string? Fault = null);

/// <summary>A message of the SARONTAR thesis, ch. 4. Its times are local: see <see cref="WallClock"/>.</summary>
internal abstract record SarontarMessage;

/// <summary>From a mobile team (<c>$MT…</c>), which has a number from 1 to 90.</summary>
internal abstract record TeamMessage(int Team) : SarontarMessage;

/// <summary>From the command post (<c>$EZ…</c>, for Einsatzzentrale).</summary>
internal abstract record CentreMessage : SarontarMessage
{
    /// <summary>In place of a team's number.</summary>
    public const int AllTeams = 0;

    /// <summary>The command post's own number.</summary>
    public const int Sender = 98;
}

/// <summary>§4.1, <c>$MTLOG</c>. The address is the server's, as the terminal has it.</summary>
internal sealed record TeamLogin(int Team, string ServerAddress, string Name) : TeamMessage(Team);

/// <summary>§4.2, <c>$MTPOS</c>.</summary>
/// <param name="Position">Null if the terminal has no fix.</param>
/// <param name="ElevationMetres">Above the sea, which is why it is not the position's altitude.</param>
internal sealed record TeamPosition(
    int Team, DateTime LocalTime, Position? Position, double ElevationMetres, int CourseDegrees, FixQuality Quality)
    : TeamMessage(Team);

/// <summary>§4.3, <c>$MTSTA</c>.</summary>
internal sealed record TeamStatus(int Team, DateTime LocalTime, Position? Position, StatusCode Code, string Remark = "")
    : TeamMessage(Team);

/// <summary>§4.8, <c>$MTSTA</c> with code 99: the team closed its application, and did not merely lose coverage.</summary>
internal sealed record TeamLogout(int Team, DateTime LocalTime, Position? Position) : TeamMessage(Team);

/// <summary>§4.4, one <c>$MTPHO</c>. Parts are numbered from 0.</summary>
internal sealed record PhotoPart(int Team, string Name, int Total, int Number, ReadOnlyMemory<byte> Payload) : TeamMessage(Team);

/// <summary>A whole file. It may not be a picture.</summary>
internal sealed record Photo(int Team, string Name, ReadOnlyMemory<byte> Content, PhotoCaption? Caption = null)
    : TeamMessage(Team);

/// <summary>§4.1, <c>$EZLOG</c>.</summary>
internal sealed record CentreLogin(string ServerAddress, string Name = "Einsatzzentrale") : CentreMessage;

/// <summary>§4.5, <c>$EZTXT</c>.</summary>
internal sealed record CentreText(int Team, DateTime LocalTime, string Text) : CentreMessage;

/// <summary>§4.6, <c>$EZPOI</c>. Points 0 to 99 may be sent again with a new position, and 100 to 999 stay put.</summary>
internal sealed record PointOfInterest(int Team, int Id, DateTime LocalTime, Position Position, int Category, string Remark)
    : CentreMessage;

/// <summary>§4.7, one <c>$EZSCT</c>. Parts are numbered from 1.</summary>
internal sealed record SectorPart(int Team, int Id, DateTime LocalTime, int Total, int Number, IReadOnlyList<Position> Vertices)
    : CentreMessage
{
    public const int MaxVertices = 6;
}

/// <summary>A whole search sector. The first vertex is not repeated at the end.</summary>
internal sealed record Sector(int Team, int Id, DateTime LocalTime, IReadOnlyList<Position> Vertices) : CentreMessage
{
    public const int MinVertices = 3;
    public const int MaxVertices = 9 * SectorPart.MaxVertices;
}

/// <summary>§4.8, <c>$EZSTA</c>: the command post has closed.</summary>
internal sealed record CentreLogout(DateTime LocalTime) : CentreMessage;

/// <summary>Table 4.2. Other digits can occur.</summary>
internal enum FixQuality
{
    Invalid = 0,
    Gps = 1,
    DifferentialGps = 2,
    Warning = 8,
}

/// <summary>Table 4.3. Codes 7 to 98 are reserved, and are passed on as they come.</summary>
internal enum StatusCode
{
    CallForHelp = 0,
    Understood = 1,
    Later = 2,
    NotPossible = 3,
    Find = 4,
    PointOfInterest = 5,
    Other = 6,
}
