using Ng911.Location;

namespace Ng911.Rescue.Aprs;

/// <summary>A tracker that reports at an interval and at turns, and piggybacks earlier points as in Hanssen's trials.</summary>
internal sealed class SimulatedTracker(string callsign)
{
    private const double TurnDegrees = 40;

    // A course over a shorter stretch would be mostly the receiver's noise.
    private const double StretchMetres = 5;
    private const double MetresPerDegree = 111_195;
    private static readonly int[] RepeatAfter = [7, 4, 2];
    private static readonly TimeSpan MinGap = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan BeforeTurn = TimeSpan.FromSeconds(10);

    private readonly List<AprsPoint> _sent = [];
    private readonly List<AprsPoint> _sinceSent = [];
    private AprsPoint? _stretchStart;
    private int? _course;
    private int? _courseSent;

    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(60);

    public bool Compressed { get; init; } = true;

    /// <summary>The table and the code. The default is a person on foot.</summary>
    public string Symbol { get; init; } = "/[";

    /// <summary>Takes the receiver's next fix, and gives the TNC2 line if this is a moment to transmit.</summary>
    public string? Move(DateTimeOffset time, Position position)
    {
        var now = new AprsPoint(DateTimeOffset.FromUnixTimeSeconds(time.ToUnixTimeSeconds()), position);
        var previous = _sinceSent.LastOrDefault() ?? _sent.LastOrDefault();
        if (now.Time <= previous?.Time)
        {
            return null;
        }

        FollowCourse(now);
        var silence = _sent.Count == 0 ? TimeSpan.MaxValue : now.Time - _sent[^1].Time;
        var turned = silence >= MinGap && Math.Abs(Math.IEEERemainder(_course - _courseSent ?? 0, 360)) > TurnDegrees;
        if (!turned && silence < Interval)
        {
            _sinceSent.Add(now);
            return null;
        }

        var speed = previous is null ? 0 : previous.Position.MetresTo(position) / (now.Time - previous.Time).TotalSeconds;
        return Transmit(now, speed / Fix.MetresPerSecondPerKnot, turned);
    }

    private string Transmit(AprsPoint now, double knots, bool turned)
    {
        var earlier = RepeatAfter.Where(back => back <= _sent.Count).Select(back => _sent[^back]).ToList();
        if (turned && _sinceSent.FindLast(point => point.Time <= now.Time - BeforeTurn) is { } extra)
        {
            earlier.Add(extra);
        }

        _sent.Add(now);
        _sent.RemoveRange(0, Math.Max(0, _sent.Count - RepeatAfter.Max()));
        _sinceSent.Clear();
        _courseSent = _course;
        var place = Compressed
            ? CompressedFormat.Write(now.Position, Symbol, _course, knots)
            : PlainFormat.Write(now.Position, Symbol, _course, knots);

        // APRS 1.0.1 ch. 4: destinations that begin with APZ are for experiments.
        return $"{callsign}>APZ911,WIDE1-1:/{AprsTime.Write(now.Time)}{place}{Piggyback.Write(now, earlier)}";
    }

    private void FollowCourse(AprsPoint now)
    {
        var (from, to) = ((_stretchStart ??= now).Position, now.Position);
        var north = (to.Latitude - from.Latitude) * MetresPerDegree;
        var east = Math.IEEERemainder(to.Longitude - from.Longitude, 360) * MetresPerDegree * double.CosPi(to.Latitude / 180);
        if (double.Hypot(north, east) >= StretchMetres)
        {
            _course = (int)Math.Round((double.Atan2Pi(east, north) * 180) + 360) % 360;
            _courseSent ??= _course;
            _stretchStart = now;
        }
    }
}
