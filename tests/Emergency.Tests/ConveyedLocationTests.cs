using Ng911.Location;
using Ng911.Sip;
using static Ng911.Support.Bodies;

namespace Ng911.Emergency.Tests;

public class ConveyedLocationTests
{
    private static readonly string TwoDocuments = Multipart(
        ("Content-Type: application/pidf+xml\r\nContent-ID: <a@x>", Pidf(Rochester)),
        ("Content-Type: application/pidf+xml\r\nContent-ID: <b@x>", Pidf(Seattle)),
        ("Content-Type: application/pidf+xml\r\nContent-ID: <bad@x>", "<presence"));

    [Theory]
    [InlineData("<cid:b@x>, <cid:a@x>", 47.6062)]
    [InlineData("<https://lis.example/1>;purpose=heldDeref, <cid:b%40x>;inserted-by=c", 47.6062)]
    [InlineData("<cid:bad@x>,<cid:missing@x>,cid:b@x", 47.6062)]
    [InlineData("<cid:mistyped@x>", 43.1566)]
    public void Of_SeveralValues_TakesTheFirstThatIsUsableByValue(string values, double latitude) =>
        Assert.Equal(latitude, Read(
            [$"Geolocation: {values}", "Geolocation-Routing: no", LocatedHeaders[1]], TwoDocuments).Best!.Shape!.Center.Latitude);

    [Theory]
    [InlineData("Subject: none", "the call has no location")]
    [InlineData("Geolocation: <https://lis.example/1>", "the location is only a reference")]
    [InlineData("Geolocation: <cid:a@x>", "the location is unusable: Geolocation names a body part that is not there")]
    public void Of_NoPlace_SaysWhy(string header, string lack) => Assert.Equal(lack, Read([header, SdpType], Sdp()).Lack);

    [Fact]
    public void Of_PositionZeroZero_IsNoPlace()
    {
        var location = Read(["Content-Type: application/pidf+xml"], Pidf((0, 0)));

        Assert.Null(location.Best);
        Assert.Contains("no fix", location.Lack);
    }

    [Fact]
    public void Of_ThousandsOfValues_ConsidersOnlyTheFirst()
    {
        var values = string.Join(',', Enumerable.Repeat("<cid:none@x>", 5000).Append("<cid:b@x>"));

        Assert.Equal(43.1566, Read([$"Geolocation: {values}", LocatedHeaders[1]], TwoDocuments).Best!.Shape!.Center.Latitude);
    }

    [Fact]
    public void Of_DocumentCutOffAfterItsShape_IsUsedAndFlagged()
    {
        var document = Pidf(Rochester);

        var end = document.IndexOf("</gp:location-info>", StringComparison.Ordinal);
        var location = Read(["Content-Type: application/pidf+xml"], document[..end]);

        Assert.Equal(new CircleShape(new(43.1566, -77.6088), 20), location.Best!.Shape);
        Assert.Contains("cut off", location.Fault);
    }

    [Theory]
    [InlineData(PlaceHolder.Tuple, true)]
    [InlineData(PlaceHolder.Person, false)]
    public void Combined_AddressAndShapeApart_AreJoinedOnlyForOneHolder(PlaceHolder holder, bool isJoined)
    {
        var address = new Place { Civic = new CivicAddress([new("RD", "Main")]) };
        var shape = new Place { Shape = new PointShape(new(1, 2)), Holder = holder };

        Assert.Equal(
            address with { Shape = isJoined ? shape.Shape : null }, new ConveyedLocation([address, shape], [], null).Combined);
    }

    private static ConveyedLocation Read(string[] headers, string body)
    {
        using var network = new SimulatedNetwork();
        var invite = network.Peer("caller").Build("INVITE", "urn:service:sos", headers, body);
        return ConveyedLocation.Of(SipParser.Parse(invite.ToBytes()).Message!);
    }
}
