using System.Xml.Linq;
using Ng911.Indoor;
using Ng911.Platform;
using static System.FormattableString;

namespace Ng911.Caller.Recordings;

/// <summary>An SVG of the floor and the acceleration against time, over bands that show the activity.</summary>
public sealed class FloorPlot
{
    private const int Width = 960;
    private const int Height = 520;
    private const int Left = 64;
    private const int Right = Width - 24;
    private const string Ink = "#1f2933";

    private static readonly int[] RoundDigits = [1, 2, 5];
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly (double Top, double Bottom) FloorPanel = (76, 316);
    private static readonly (double Top, double Bottom) MotionPanel = (332, 472);

    private readonly Recording _recording;
    private readonly FloorTracker _tracker;
    private readonly Scale _time;

    private FloorPlot(Recording recording, FloorTracker tracker)
    {
        (_recording, _tracker) = (recording, tracker);
        _time = new Scale(tracker.Segments[0].Start.TotalSeconds, tracker.Segments[^1].End.TotalSeconds, Left, Right);
    }

    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Save(string path, Recording recording, FloorTracker tracker)
    {
        var picture = new FloorPlot(recording, tracker).Draw();
        try
        {
            using var file = File.Create(path);
            picture.Save(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path} cannot be written: {error.Message}", error);
        }
    }

    private XElement Draw()
    {
        var summary = FloorReport.Summary(_tracker.Estimate);
        var picture = Element(
            "svg", ("viewBox", $"0 0 {Width} {Height}"), ("width", Width), ("height", Height),
            ("font-family", "sans-serif"), ("font-size", 12), ("fill", Ink));
        var heading = Text(summary, Left, 28, "start");
        heading.SetAttributeValue("font-size", 16);
        picture.Add(
            new XElement(Svg + "title", summary), Box(0, 0, Width, Height, "white"), heading,
            Legend(), Bands(), TimeAxis(), Floors(), Motion());
        return picture;
    }

    private static IEnumerable<XElement> Legend() => Enum.GetValues<Activity>().SelectMany((activity, index) => new[]
    {
        Box(Left + (index * 110), 46, 16, 16, ColourOf(activity)),
        Text(FloorReport.Name(activity), Left + (index * 110) + 22, 58, "start"),
    });

    private IEnumerable<XElement> Bands() =>
        from segment in _tracker.Segments
        from panel in new[] { FloorPanel, MotionPanel }
        let left = _time[segment.Start.TotalSeconds]
        select Box(left, panel.Top, _time[segment.End.TotalSeconds] - left, panel.Bottom - panel.Top, ColourOf(segment.Activity));

    private IEnumerable<XElement> TimeAxis() => _time.Ticks(12)
        .Select(second => Text($"{second}", _time[second], MotionPanel.Bottom + 18, "middle"))
        .Append(Text("seconds", (Left + Right) / 2, MotionPanel.Bottom + 38, "middle"));

    private IEnumerable<XElement> Floors()
    {
        var start = _tracker.Estimate.Anchor?.Floor ?? Building.DefaultEntryFloor;
        var corners = _tracker.Segments.Select(segment => (Time: segment.End.TotalSeconds, segment.Floor))
            .Prepend((Time: _time.Low, Floor: start)).ToList();
        var (lowest, highest) = (corners.Min(corner => corner.Floor), corners.Max(corner => corner.Floor));
        var floors = new Scale(lowest - 0.5, highest + 0.5, FloorPanel.Bottom, FloorPanel.Top);
        var line = Line(corners.Select(corner => (_time[corner.Time], floors[corner.Floor])), Ink, 2.5);
        return Axis(floors, 10, "floor").Append(line);
    }

    // Each column of pixels gets its least and greatest value, so that an hour's recording makes no larger a file.
    private IEnumerable<XElement> Motion()
    {
        var points = (
            from sample in _recording.Motion
            group (double)sample.Acceleration.Length() by Math.Round(_time[sample.Time.TotalSeconds]) into column
            from value in new[] { column.Min(), column.Max() }
            select (X: column.Key, Value: value)).ToList();
        var (least, greatest) = (points.Min(point => point.Value), points.Max(point => point.Value));
        var scale = new Scale(least - 0.5, greatest + 0.5, MotionPanel.Bottom, MotionPanel.Top);
        var line = Line(points.Select(point => (point.X, scale[point.Value])), Ink, 0.6);
        return Axis(scale, 6, "acceleration, m/s²").Append(line);
    }

    private static IEnumerable<XElement> Axis(Scale scale, int maxTicks, string name)
    {
        var title = Text(name, 0, 0, "middle");
        title.SetAttributeValue("transform", Invariant($"translate(22 {(scale.From + scale.To) / 2}) rotate(-90)"));
        return scale.Ticks(maxTicks).SelectMany(value => new[]
        {
            Line([(Left, scale[value]), (Right, scale[value])], "#9aa5b1", 0.5),
            Text($"{value}", Left - 8, scale[value] + 4, "end"),
        }).Append(title);
    }

    // Tints of Okabe and Ito's palette, which colour-blind readers can tell apart.
    private static string ColourOf(Activity activity) => activity switch
    {
        Activity.Walking => "#f8f3b3",
        Activity.Elevator => "#a5d6f3",
        Activity.Stairs => "#f0b98c",
        Activity.Escalator => "#99d8c7",
        _ => "#eceff1",
    };

    private static XElement Box(double x, double y, double width, double height, string fill) =>
        Element("rect", ("x", x), ("y", y), ("width", width), ("height", height), ("fill", fill));

    private static XElement Line(IEnumerable<(double X, double Y)> points, string colour, double width) => Element(
        "polyline", ("points", string.Join(' ', points.Select(point => Invariant($"{point.X:0.#},{point.Y:0.#}")))),
        ("fill", "none"), ("stroke", colour), ("stroke-width", width), ("stroke-linejoin", "round"));

    private static XElement Text(string text, double x, double y, string anchor)
    {
        var element = Element("text", ("x", x), ("y", y), ("text-anchor", anchor));
        element.Value = text;
        return element;
    }

    private static XElement Element(string name, params (string Name, object Value)[] attributes) => new(
        Svg + name,
        attributes.Select(pair => new XAttribute(pair.Name, pair.Value is double number ? Math.Round(number, 1) : pair.Value)));

    /// <summary>Maps values from <paramref name="Low"/> to <paramref name="High"/> onto pixels.</summary>
    private sealed record Scale(double Low, double High, double From, double To)
    {
        public double this[double value] => double.Lerp(From, To, (value - Low) / (High - Low));

        /// <summary>Whole multiples of 1, 2 or 5 times a power of ten.</summary>
        public IEnumerable<long> Ticks(int most)
        {
            var step = Enumerable.Range(0, 12)
                .SelectMany(power => RoundDigits.Select(digit => digit * (long)Math.Pow(10, power)))
                .First(step => (High - Low) / step <= most);
            for (var tick = (long)Math.Ceiling(Low / step) * step; tick <= High; tick += step)
            {
                yield return tick;
            }
        }
    }
}
