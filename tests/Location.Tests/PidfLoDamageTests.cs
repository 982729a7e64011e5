using System.Text;
using CsCheck;
using static Ng911.Location.Tests.Samples;

namespace Ng911.Location.Tests;

public class PidfLoDamageTests
{
    private const string Named = "<ca:civicAddress><ca:NAM>Zoë’s café</ca:NAM></ca:civicAddress>";

    public static TheoryData<string> DamagedOutsideTheShape =>
    [
        Presence(Tuple(Point), entity: "pres:smith&sons@example.com"),
        Presence(Tuple(Point), entity: "<sip:bob@example.com>"),
        Presence(Tuple(Point), entity: "\"Bob\" <sip:bob@example.com>"),
        Presence(Tuple(Point), entity: "pres:\u0001\0@example.com"),
        Presence("<note>a < b &nbsp; &#0; &#x110000; ]]></note>" + Tuple(Point)),
        Presence("<note>never closed" + Tuple(Point)),
        Presence("</stray><!-- two -- dashes -->" + Tuple(Point)),
        Presence(string.Concat(Enumerable.Repeat("<a>", 5000)) + string.Concat(Enumerable.Repeat("</a>", 5000)) + Tuple(Point)),
        Document(Point).Replace("id=\"t\"", "id=t id=\"t\" id=\"u\" xmlns:p=\"\""),
        Document(Point).Replace("id=\"t\"", "id=\"t"),
        Document(Point).Replace("</status>", "</Status>"),
        Document("<ca:civicAddress><ca:NAM>Bob <bob@example.com></ca:NAM></ca:civicAddress>" + Point),
        Presence(Tuple(Point.Replace("43.1566", "143.1")) + Tuple(Point)),
        Presence(Tuple("<gml:Point><gml:pos>1 2</gml:Point>") + Tuple(Point)),
        Presence(Tuple("<gml:Point><gml:pos>1 2&</gml:pos></gml:Point>") + Tuple(Point)),
        "<!DOCTYPE presence [<!ENTITY a 'b'>]>" + Document(Point),
    ];

    [Theory]
    [MemberData(nameof(DamagedOutsideTheShape), DisableDiscoveryEnumeration = true)]
    public void Read_DamageOutsideTheShape_GivesTheShapeAndAFault(string document)
    {
        var reading = Read(document);

        Assert.Equal(new PointShape(Rochester), Assert.Single(reading.Places).Shape);
        Assert.NotNull(reading.Fault);
        Assert.False(reading.IsCutOff);
    }

    [Theory]
    [InlineData("-77.6088", "-7\07.6088")]
    [InlineData("-77.6088", "-7<7.6088")]
    [InlineData("-77.6088", "-7</x>7.6088")]
    [InlineData("-77.6088", "-7<b>7.6088")]
    [InlineData("-77.6088</gml:pos>", "-7")]
    [InlineData("\"urn:ogc:def:crs:EPSG::4326\"", "EPSG:2263")]
    public void Read_DamageInsideTheShape_GivesNoShape(string sound, string damaged) =>
        Assert.Empty(Read(Document(Point.Replace(sound, damaged))).Places);

    [Fact]
    public void Read_BareAmpersandInAName_KeepsTheName() => Assert.Equal(
        "Smith & Sons <3",
        Read(Document("<ca:civicAddress><ca:NAM>Smith & Sons &lt;3</ca:NAM></ca:civicAddress>")).Places[0].Civic!["NAM"]);

    [Fact]
    public void Read_Entities_AreNeitherExpandedNorFetched()
    {
        using var scratch = new Scratch();
        var file = new Uri(scratch.Write("secret", "43.1566"));
        var dtd = $"<!DOCTYPE presence [<!ENTITY outer SYSTEM '{file}'><!ENTITY inner '43.1566'>]>";

        var reading =
            Read(dtd + Presence(Tuple(Point.Replace("43.1566", "&outer;")) + Tuple(Point.Replace("43.1566", "&inner;"))));

        Assert.Empty(reading.Places);
        Assert.Contains("DTD", reading.Fault);
    }

    [Theory]
    [InlineData("utf-8", "\uFEFF<?xml version='1.0'?>", "")]
    [InlineData("utf-8", "\r\n  <?xml version='1.1' encoding='UTF-16'?>", "\0\0\0")]
    [InlineData("utf-8", "<?xml version='1.0' encoding='ISO-8859-1'?>", "\r\n--boundary--<")]
    [InlineData("utf-16", "\uFEFF<?xml version='1.0' encoding='UTF-8'?>", "")]
    [InlineData("utf-16", "", "")]
    [InlineData("utf-16BE", "", "")]
    [InlineData("utf-32", "\uFEFF", "")]
    [InlineData("windows-1252", "", "")]
    [InlineData("windows-1252", "<?xml version='1.0' encoding='UTF-8'?>", "")]
    [InlineData("windows-1252", "<?xml version='1.0' encoding='ISO-8859-1'?>", "")]
    [InlineData("macintosh", "<?xml version='1.0' encoding='macintosh'?>", "")]
    public void Read_AnyEncodingAndWrapping_GivesTheSamePlace(string encoding, string before, string after)
    {
        var reading = PidfLo.Read(EncodingNamed(encoding).GetBytes(before + Document(Point + Named) + after));

        Assert.Null(reading.Fault);
        Assert.Equal(
            new Place { Shape = new PointShape(Rochester), Civic = Address("NAM=Zoë’s café") },
            Assert.Single(reading.Places));
    }

    [Fact]
    public void Read_StrayByteInUtf8_SpoilsNoOtherLetter()
    {
        var document = Encoding.UTF8.GetBytes(Presence("<note>~</note>" + Tuple(Named)));
        document.AsSpan().Replace((byte)'~', (byte)0xE9);

        Assert.Equal("Zoë’s café", PidfLo.Read(document).Places[0].Civic!["NAM"]);
    }

    [Fact]
    public void Read_CharsetParameter_OutranksTheDeclaration()
    {
        var document = EncodingNamed("macintosh").GetBytes("<?xml version='1.0' encoding='windows-1250'?>" + Document(Named));

        Assert.Equal("Zoë’s café", PidfLo.Read(document, "macintosh").Places[0].Civic!["NAM"]);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void Read_EveryPrefixOfEveryShape_GivesTheExactShapeOnceItHasEnded(string name) => Assert.All(EveryShape, shape =>
    {
        var text = Encoding.UTF8.GetString(PidfLo.Write("pres:a@example.com", new Place { Shape = shape }));
        var encoding = EncodingNamed(name);
        var (document, whole) = (encoding.GetBytes(text), encoding.GetByteCount(text.Split("</gp:location-info>")[0]));
        for (var length = 0; length < document.Length; length++)
        {
            var reading = PidfLo.Read(document.AsMemory(0, length));
            Assert.Equal(length >= whole ? shape : null, reading.Places.SingleOrDefault()?.Shape);
            Assert.NotNull(reading.Fault);
            Assert.True(reading.IsCutOff || length < whole);
        }
    });

    [Fact]
    public void Read_EveryPrefixOfAnAddress_GivesOnlyWholeElements()
    {
        var address = Address("A3=Montréal|RD=Côte & Neiges|HNO=12345|FLR=12");
        var document = PidfLo.Write("pres:a@example.com", new Place { Civic = address });

        var counts = Enumerable.Range(0, document.Length).Select(length =>
        {
            var elements = PidfLo.Read(document.AsMemory(0, length)).Places.SingleOrDefault()?.Civic!.Elements.ToList() ?? [];
            Assert.Equal(address.Elements.Take(elements.Count), elements);
            return elements.Count;
        });

        Assert.Equal([0, 1, 2, 3, 4], counts.Distinct());
    }

    [Fact]
    public void Read_MutatedDocument_NeverThrowsAndGivesOnlyUsableShapes()
    {
        var place = new Place { Civic = Address("FLR=2|MP=3"), Confidence = new(68), Motion = new(3, new(4, 5)), Method = "GPS" };
        byte[][] samples = [.. EveryShape.Select(shape => PidfLo.Write("pres:a@example.com", place with { Shape = shape }))];

        Seeded.ForAll(
            Gen.OneOf(Seeded.Mutations(samples), Seeded.Mutations(samples), Gen.Byte.Array[0, 40]),
            document =>
            {
                var reading = PidfLo.Read(document);
                Assert.True(reading.Places.Count > 0 || reading.Fault is not null);
                Assert.All(reading.Places, read => Assert.True(read.Shape?.Footprint().IsValid ?? true, read.ToString()));
                PidfLo.Write(reading.Entity ?? "", reading.Places);
            },
            count: 20_000);
    }

    // A pass that was quadratic in any of these would run for minutes.
    [Theory]
    [InlineData("<a b=\" ")]
    [InlineData("<a b='<a b=\"")]
    [InlineData("<!--")]
    [InlineData("<![CDATA[")]
    [InlineData("<!DOCTYPE [ ]")]
    [InlineData("<?")]
    [InlineData("</a ")]
    [InlineData("&amp")]
    public void Read_HalfAMegabyteOfOneFragment_Ends(string fragment) =>
        Assert.Empty(Read("<presence>&" + string.Concat(Enumerable.Repeat(fragment, 500_000 / fragment.Length))).Places);

    private static Encoding EncodingNamed(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
}
