using Ng911.Platform;
using static Ng911.Lost.Tests.Features;

namespace Ng911.Lost.Tests;

public class ImpliedServiceTests
{
    private static readonly string Blank = Feature("blank", Box(0, 0, 1, 1), ("ServiceURN", ""));

    [Theory]
    [InlineData("Fire_Polygon_2031", null, "urn:emergency:service:responder.fire")]
    [InlineData("EmsPolygons", "urn:service:sos.ambulance", "urn:emergency:service:responder.ems")]
    [InlineData("Firestone", null, "urn:service:sos")]
    [InlineData("systems", "urn:emergency:service:sos.psap", "urn:service:sos")]
    public void Read_BlankWithOneMeaning_GetsIt(string name, string? other, string service) =>
        Assert.Equal(service, ServiceOfBlank(name, other));

    [Theory]
    [InlineData("districts", "urn:service:sos.fire")]
    [InlineData("PsapPolygon", "urn:emergency:service:responder.police")]
    [InlineData("fire_districts", null)]
    [InlineData("MonroeEMSZones", null)]
    public void Read_BlankThatMayBeAResponders_IsRefused(string name, string? other) =>
        Assert.Contains("(blank) has no ServiceURN", Assert.Throws<InputException>(() => ServiceOfBlank(name, other)).Message);

    private static string ServiceOfBlank(string name, string? other)
    {
        using var scratch = new Scratch();
        var layer = Collection(Blank, Feature("other", Box(1, 0, 2, 1), ("ServiceURN", other)));
        return GisFiles.Boundaries(scratch.Write($"{name}.geojson", layer))[0].Service;
    }
}
