using System.Globalization;
using static Ng911.Location.Tests.Samples;

namespace Ng911.Location.Tests;

public class PidfLoCorpusTests
{
    private static readonly Position Berkshire = new(42.5463, -73.2512);
    private static readonly Place Wired2007 = new() { Method = "Wiremap", Timestamp = Time("2007-06-22T20:57:29Z") };
    private static readonly Place Moving =
        new() { Holder = PlaceHolder.Device, Method = "gps", Timestamp = Time("2009-06-22T20:57:29Z") };
    private static readonly Place Wireless2016 = Wireless("2016-12-10T20:00:00Z");
    private static readonly Place Wireless2017 = Wireless("2017-12-10T20:00:00Z");
    private static readonly DateTimeOffset July2015 = Time("2015-07-09T20:57:29Z");

    private static readonly Place Shared2003 = new()
    {
        Timestamp = Time("2003-06-22T20:57:29Z"),
        UsageRules = new(true, Time("2003-06-23T04:57:29Z")),
    };

    private static readonly PolygonShape Hexagon = new(
    [
        new(43.311, -73.422), new(43.111, -73.322), new(43.111, -73.222),
        new(43.311, -73.122), new(43.411, -73.222), new(43.411, -73.322),
    ]);

    private static readonly PolygonShape Floor = new(
    [
        new(42.556844, -73.248157, 36.6), new(42.656844, -73.248157, 36.6),
        new(42.656844, -73.348157, 36.6), new(42.556844, -73.348157, 36.6),
    ]);

    private static readonly Dictionary<string, Place[]> Expected = new()
    {
        ["DeviceAndPerson"] = AddressAndCircle("RD=Stonebrook|STS=Street|HNO=311|PC=93065", new(34.247493, -118.791885)),
        ["PersonDeviceCivicCircleLocation"] = AddressAndCircle("RD=Kay|STS=Ave|HNO=1657|PC=93063", new(34.268544, -118.666519)),
        ["DeviceCircleDynamic1"] = [Moving with { Shape = new CircleShape(Berkshire, 100), Motion = new(12) }],
        ["DeviceDynamicOnly1"] = [Moving with { Motion = new(24, new(278), new(-3, 12)) }],
        ["DeviceCircleLocation"] = [Wireless2017 with { Shape = new CircleShape(new(41.760537, -88.261914), 50) }],
        ["DeviceCircleWithConfidence"] =
        [
            Wireless2017 with
            {
                Shape = new CircleShape(new(41.760537, -88.261914), 50),
                Confidence = new(95, Distribution.Normal),
            },
        ],
        ["DeviceCivicLocation"] =
        [
            Wireless2017 with
            {
                Civic = Address("country=US|A1=IL|A2=KANE|A3=AURORA|PRD=E|RD=NEW YORK|STS=ST|HNO=2106|PCN=AURORA"),
                Timestamp = July2015,
            },
        ],
        ["DevicePointLocation"] = [Wireless2017 with { Shape = new PointShape(new(41.772035, -88.473291)) }],
        ["RFC5491TupleArcBandLocation"] =
            [Wired2007 with { Shape = new ArcBandShape(new(-43.5723, 153.2176), 3594, 4148, 20, 20), Method = "TA-NMR" }],
        ["RFC5491TupleCircleLocation"] = [new() { Shape = new CircleShape(Berkshire, 850.24), Method = "OTDOA" }],
        ["RFC5491TupleCivicLocation"] =
        [
            Shared2003 with
            {
                Civic = Address("country=US|A1=New York|A3=New York|A6=Broadway|HNO=123|LOC=Suite 75|PC=10027-0401"),
            },
        ],
        ["RFC5491TupleEllipseLocation"] =
            [Wired2007 with { Shape = new EllipseShape(Berkshire, 1275, 670, 43.2), Method = "Device-Assisted_A-GPS" }],
        ["RFC5491TupleEllipsoidLocation"] =
        [
            Wired2007 with
            {
                Shape = new EllipsoidShape(Berkshire with { Altitude = 26.3 }, 7.7156, 3.31, 28.7, 90),
                Method = "Hybrid_A-GPS",
            },
        ],
        ["RFC5491TuplePointLocation"] =
        [
            Shared2003 with
            {
                Shape = new PointShape(new(37 + (46 / 60.0) + (30 / 3600.0), -(122 + (25 / 60.0) + (10 / 3600.0)))),
                UsageRules = Shared2003.UsageRules with { RetransmissionAllowed = false },
            },
        ],
        ["RFC5491TuplePolygonCompactLocation"] = [Wired2007 with { Shape = Hexagon }],
        ["RFC5491TuplePolygonLocation"] = [Wired2007 with { Shape = Hexagon }],
        ["RFC5491TuplePrismLocation"] = [Wired2007 with { Shape = new PrismShape(Floor, 2.4) }],
        ["RFC5491TupleSphereLocation"] =
            [new() { Shape = new SphereShape(Berkshire with { Altitude = 26.3 }, 850.24), Method = "Device-Based_A-GPS" }],
        ["RFC6848CivicExtendedExample1"] = Civic(
            "country=UK|A1=Devon|A3=Monkokehampton|RD=Deckport|STS=Cross",
            "en-GB",
            new CivicExtension("http://devon.canals.example.com/civic", "bridge", "21451338")),
        ["RFC6848Figure7Example"] = Civic("country=US|A1=CA|A2=Sacramento|RD=I5|MP=248|PN=22-109-689", "en-US"),
        ["RFC6848Figure8Example"] = Civic("country=US|A1=CA|A2=Sacramento|RD=Colorado|HNO=223|STP=Boulevard|HNP=A", "en-US"),
        ["RFC6848Section3.4Example"] = Civic(
            "country=US|A1=CA",
            "en-US",
            new("http://postsoftheworld.example.com/ns", "lamp", "2471"),
            new("http://postsoftheworld.example.com/ns", "pylon", "AQ-374-4(c)"),
            new("http://example.com/airport/5.0", "airport", "LAX"),
            new("http://example.com/airport/5.0", "terminal", "Tom Bradley"),
            new("http://example.com/airport/5.0", "concourse", "G"),
            new("http://example.com/airport/5.0", "gate", "36B")),
    };

    [CorpusFact]
    public void Read_EveryCorpusFile_GivesItsValues()
    {
        var files = Directory.GetFiles(Corpus.PathOf("pidf-lo"));

        Assert.Equal(Expected.Count, files.Length);
        Assert.All(files, file =>
        {
            var reading = PidfLo.Read(File.ReadAllBytes(file));
            Assert.Null(reading.Fault);
            Assert.Equal(Expected[Path.GetFileNameWithoutExtension(file)], reading.Places);
            Assert.Equal(File.ReadAllText(file).Contains("entity="), reading.Entity is not null);
        });
    }

    [Fact]
    public void Write_PlacesOfTheCorpus_ReadBackTheSame() =>
        Assert.All(Expected.Values, places => Assert.Equal(places, PidfLo.Read(PidfLo.Write("pres:a", places)).Places));

    private static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

    private static Place Wireless(string retained) =>
        new() { Holder = PlaceHolder.Device, Method = "802.11", UsageRules = new(true, Time(retained)) };

    private static Place[] Civic(string elements, string language, params CivicExtension[] extensions) =>
        [Shared2003 with { Civic = Address(elements, language, extensions) }];

    private static Place[] AddressAndCircle(string street, Position center) =>
    [
        Wireless2016 with { Civic = Address($"country=US|A1=CA|A3=Simi Valley|{street}"), Timestamp = July2015 },
        Wireless2016 with { Shape = new CircleShape(center, 50), Holder = PlaceHolder.Person },
    ];
}
