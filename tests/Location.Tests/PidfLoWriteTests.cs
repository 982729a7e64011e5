using CsCheck;
using static Ng911.Location.Tests.Samples;

namespace Ng911.Location.Tests;

public class PidfLoWriteTests
{
    private static readonly Gen<CivicAddress> Addresses =
        Gen.Select(Gen.OneOfConst([.. CivicAddress.ElementNames]), HostileText, KeyValuePair.Create).Array[1, 8]
            .Select(elements => new CivicAddress(elements.Prepend(new("country", "US")), "fr-CA"));

    private static readonly Gen<Place> Places = Gen.Select(
        Shapes, Addresses, Gen.Int[1, 99], Gen.Enum<Distribution>(), Gen.DateTimeOffset,
        Gen.Double[0, 360], Gen.Enum<PlaceHolder>(),
        (shape, address, percent, distribution, time, angle, holder) => new Place
        {
            Shape = shape,
            Civic = address,
            Confidence = new Confidence(percent, distribution),
            Timestamp = time,
            Motion = new Motion(angle / 7, new Direction(angle), new Direction(-angle, 12)),
            Holder = holder,
            Method = "A-GPS",
            UsageRules = new UsageRules(percent % 2 == 0, time, "https://example.com/rules", "For 9-1-1 only"),
        });

    [Fact]
    public void Write_AnyPlaces_ReadBackTheSame() => Seeded.ForAll(Places.Array[1, 3], places => Assert.Equal(
        new PidfLoReading { Entity = "sip:+1585@example.com;user=phone", Places = [.. places.OrderBy(place => place.Holder)] },
        PidfLo.Read(PidfLo.Write("sip:+1585@example.com;user=phone", places))));

    [Fact]
    public void Write_InvalidShape_LeavesItOutAndKeepsTheAddress()
    {
        var place = new Place { Shape = new CircleShape(Rochester, double.NaN), Civic = Address("FLR=2") };

        Assert.Equal(place with { Shape = null }, Assert.Single(PidfLo.Read(PidfLo.Write("a", place)).Places));
    }

    [Fact]
    public void Write_SolidWithNoAltitude_IsWrittenFlat()
    {
        var document = PidfLo.Write("a", new Place { Shape = new SphereShape(Rochester, 9) });

        Assert.Equal(new CircleShape(Rochester, 9), PidfLo.Read(document).Places[0].Shape);
    }

    [CorpusFact]
    public async Task Write_AnyTextInAnyValue_IsSchemaValid()
    {
        using var scratch = new Scratch();
        List<string> files = [];
        var uris = Gen.Select(Gen.OneOfConst("", "sip:", "http://", "http://host", "x:/"), HostileText, string.Concat);
        var percents = Gen.OneOf(Gen.Double, Gen.OneOfConst(0, 1e-9, 100));

        Seeded.ForAll(Gen.Select(Places, Places, HostileText, uris, percents), drawn =>
        {
            var (place, second, text, uri, number) = drawn;
            CivicExtension[] extensions = [new(uri, text, text), new("urn:example:a", "gate", text), new(uri, "gate", "1")];
            place = place with
            {
                Civic = new CivicAddress(place.Civic!.Elements, text, extensions),
                Method = text,
                Confidence = new Confidence(number),
                UsageRules = new UsageRules(ExternalRuleset: uri, NoteWell: text),
            };
            files.Add(scratch.Write($"{files.Count}.xml", PidfLo.Write(uri, place, second, new Place())));
        });

        await ChildProcess.OutputOfAsync(
            "xmllint", ["--noout", "--schema", Corpus.PathOf("schemas/pidf-lo/gcs-pidflo.xsd"), .. files]);
    }

    [Theory]
    [InlineData("us", "US")]
    [InlineData("U.S.A.", "US")]
    [InlineData("Narnia", null)]
    public void Write_Country_IsTwoCapitalsOrLeftOut(string given, string? written)
    {
        var place = new Place { Civic = new([new("country", given), new("A3", "Rochester")]) };

        Assert.Equal(written, PidfLo.Read(PidfLo.Write("pres:a@b", place)).Places[0].Civic!["country"]);
    }
}
