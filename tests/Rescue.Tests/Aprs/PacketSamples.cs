using static System.FormattableString;

namespace Ng911.Rescue.Tests;

/// <summary>Packets made from the specification's tables, without the product's writers.</summary>
internal sealed class PacketSamples(int seed)
{
    /// <summary>In the shapes that common radios and programs send.</summary>
    public static readonly string[] Written =
    [
        "N0CALL>APRS:!4903.50N/07201.75W-Test /A=001234",
        "N0CALL-9>APOT30,WIDE1-1,WIDE2-1:/115501h3351.79S/15107.22E>271/034/A=000112 13.8V 21C",
        "N0CALL-5>APDR16,TCPIP*:=6618.77N/01408.52E[143/002/A=000231 https://aprsdroid.org/",
        "N0CALL-7>APLRT1,WIDE1-1:!4704.19N/01528.02E[360/001/A=001426 LoRa Tracker !wAb!",
        "N0CALL-1>APDW16,WIDE2-1:!4237.14NS07120.83W#PHG7140Digi on the hill",
        "N0CALL-2>APRS:!0000.50S/00000.25W>090/010 !W47!",
        "N0CALL-3>APRS:@151150z4903.50N/07201.75W_220/004g005t077r000p000P000h50b09900",
        "N0CALL-4>APRS:=4903.  N/07201.  W-Somewhere about",
        "N0CALL-6>APRS:@092345/4903.50n/07201.75w>088/036",
        "N0CALL>APRS:@092345z/5L!!<*e7>7P[On the road",
        "N0CALL-11>APRS:=/5L!!<*e7OS]S",
        "N0CALL>APRS:=/5L!!<*e7>{?!",
        "N0CALL>APRS:!c5L!!<*e7#  !Overlay 2",
        "N0CALL-7>APAR40,WIDE1-1:/115959h/-@vRR'Hm[7CY/*6CACV/049oAB5/+p+4ABBABV/OAApABE Arctic Tracker",
        "N0CALL-9>S32U6T,WIDE1-1:`(_fn\"Oj/]\"4T}146.520MHz=",
        "N0CALL-7>T2SP0W,N0DIGI*,WIDE2-1:`c_Vm6h[/`\"49}_(",
        "N0CALL-8>332UVT:'(_fn\"Oj/>Fallen",
        "N0CALL-12>T2TQ5U:`c.l+@&'/'\"G:}|!:&0'p|!w#f!|3",
        "N0CALL>APRS:;LEADER   *092345z4903.50N/07201.75W>088/036",
        "N0CALL>APRS:;Team 3   _115900h/5L!!<*e7>7P[",
        "N0CALL>APRS:;145.500-R*111111z5955.00N/01045.00ErT123",
        "N0CALL>APRS:)AID #2!4903.50N/07201.75WA",
        "N0CALL>APRS:)MOBIL_\\5L!!<*e79 sT",
    ];

    private readonly Random _random = new(seed);

    public string Next()
    {
        var position = _random.Next(2) == 0 ? Plain() : Compressed();
        return "N0CALL-9>" + _random.Next(6) switch
        {
            0 => $"APRS:{One("!=")}{position}",
            1 => $"APRS:{One("/@")}{Stamp()}{position}",
            2 => $"APRS:;{Name(),-9}{One("*_")}{Stamp()}{position}",
            3 => $"APRS:){Name()}{One("!_")}{position}",
            _ => MicE(),
        };
    }

    private string Plain()
    {
        var ambiguity = Ambiguity();
        string Minutes() => Invariant($"{_random.Next(6000):0000}")[..^ambiguity].PadRight(4).Insert(2, ".");
        return Invariant($"{_random.Next(90):00}{Minutes()}{One("NS")}/")
            + Invariant($"{_random.Next(180):000}{Minutes()}{One("EW")}{One(">[k'")}")
            + Maybe(Invariant($"{_random.Next(1, 361):000}/{_random.Next(300):000}"))
            + Maybe(Invariant($"/A={_random.Next(30_000):000000}"))
            + Maybe(" Team 4")
            + (ambiguity == 0 ? Dao() : "");
    }

    private string Compressed()
    {
        var extra = _random.Next(3) switch
        {
            0 => $"{Base91(_random.Next(90), 1)}{Base91(_random.Next(70), 1)}[",
            1 => $"{Base91(_random.Next(5300), 2)}S",
            _ => " sT",
        };
        var (south, east) = (Base91(_random.Next(180 * 380926), 4), Base91(_random.Next(360 * 190463), 4));
        return $"{One("/\\Ad")}{south}{east}{One(">[k#")}{extra}{Maybe("Team 4")}";
    }

    private string MicE()
    {
        var ambiguity = Ambiguity();
        var (degrees, minutes, knots, course) = (_random.Next(180), _random.Next(60), _random.Next(200), _random.Next(1, 361));
        bool[] flags = [Coin(), Coin(), Coin(), Coin(), degrees is < 10 or >= 100, Coin()];
        var (one, hidden) = Coin() ? ('A', 'K') : ('P', 'Z');
        var destination = Invariant($"{_random.Next(90):00}{_random.Next(6000):0000}").Select((digit, at) => at >= 6 - ambiguity
            ? (flags[at] ? (at < 3 ? hidden : 'Z') : 'L')
            : (flags[at] ? (char)((at < 3 ? one : 'P') + digit - '0') : digit));
        int[] values =
        [
            degrees switch { < 10 => degrees + 90, < 100 => degrees, < 110 => degrees - 20, _ => degrees - 100 },
            minutes < 10 ? minutes + 60 : minutes,
            _random.Next(100),
            (knots / 10) + (Coin() ? 80 : 0),
            (knots % 10 * 10) + (course / 100) + (Coin() ? 4 : 0),
            course % 100,
        ];
        var biased = string.Concat(values.Select(value => (char)(value + 28)));
        return $"{string.Concat(destination)}:{One("`'")}{biased}{One(">[k")}/"
            + $"{One(">]`")}{Maybe(Base91(_random.Next(9900, 19_000), 3) + "}")}{(ambiguity == 0 ? Dao() : "")}";
    }

    // Dire Wolf 1.6 ignores a comment shorter than seven characters, so some text comes first.
    private string Dao() =>
        Maybe(Coin() ? Invariant($"Hi !W{_random.Next(100):00}!") : $"Hi !w{Base91(_random.Next(91 * 91), 2)}!");

    private string Stamp() => Invariant($"{_random.Next(1, 24):00}{_random.Next(24):00}{_random.Next(60):00}{One("zh/")}");

    private string Name() => new(_random.GetItems<char>("ABCXYZabc0189-", _random.Next(3, 10)));

    private int Ambiguity() => _random.Next(4) == 0 ? _random.Next(1, 5) : 0;

    private bool Coin() => _random.Next(2) == 0;

    private string Maybe(string text) => Coin() ? text : "";

    private char One(string choices) => choices[_random.Next(choices.Length)];

    private static string Base91(int value, int digits) =>
        digits == 0 ? "" : Base91(value / 91, digits - 1) + (char)(33 + (value % 91));
}
