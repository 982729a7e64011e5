using Ng911.Location;

namespace Ng911.Caller.Tests;

public class WireLocationTests
{
    // The examples of RFC 6225, appendices B.1 and C.1.
    private static readonly byte[] WhiteHouse = Convert.FromHexString("484DCB98634765ED42C41440000F0001");
    private static readonly byte[] OperaHouse = Convert.FromHexString("4BBC49360D492E6E2EC313C00021B341");
    private static readonly byte[] Address =
        [2, .. "US"u8, 1, 2, .. "NY"u8, 19, 2, .. "30"u8, 128, 4, .. "Latn"u8, 34, 5, .. "Café"u8];

    [Fact]
    public void Coordinates_WithAResolution_CoverTheBoxThatTheValidBitsLeave()
    {
        var shape = WireLocation.Coordinates(WhiteHouse, hasUncertainty: false)!.Shape!;

        Assert.Equal((38.8964844 + 38.8984375) / 2, shape.Center.Latitude, 1e-7);
        Assert.Equal((-77.0390625 - 77.0351563) / 2, shape.Center.Longitude, 1e-7);
        Assert.Equal(shape.Center.MetresTo(new(38.8984375, -77.0351563)), shape.UncertaintyMetres, 1.0);
        Assert.Equal((16, 16), (shape.Center.Altitude, shape.VerticalUncertaintyMetres));
    }

    [Fact]
    public void Coordinates_WithAnUncertainty_AreCentredOnThePoint()
    {
        var shape = WireLocation.Coordinates(OperaHouse, hasUncertainty: true)!.Shape!;

        Assert.Equal(
            ("-33.85701, 151.21520", 33.69921875, 64),
            ($"{shape.Center}", shape.Center.Altitude, shape.VerticalUncertaintyMetres));
        Assert.Equal(shape.Center.MetresTo(new(-33.8560329378, 151.2161770761)), shape.UncertaintyMetres, 1.0);
    }

    [Fact]
    public void Coordinates_WithTheAltitudeInFloors_GiveAFloorAndNoHeight()
    {
        var place = WireLocation.Coordinates([.. WhiteHouse[..10], 0x27, 0x80, 0, 103, 0, 1], hasUncertainty: false)!;

        Assert.Equal(("103", null), (place.Civic!["FLR"], place.Shape!.Center.Altitude));
    }

    [Fact]
    public void Civic_CutShortOrOfTheServerItself_IsNoLocation()
    {
        Assert.Equal("Café", WireLocation.Civic(Address)!.Civic!["RD"]);
        Assert.Null(WireLocation.Civic(Address.AsSpan(..^1)));
        Assert.Null(WireLocation.Civic([0, .. Address[1..]]));
    }

    [Fact]
    public void Dhcp_AnAddressSplitOverOptionsAndTheFileField_IsJoinedAndTheNewerCoordinatesWin()
    {
        byte[] reply =
            [.. new byte[240], 52, 1, 1, 0, 99, 5, .. Address[..5], 123, 16, .. WhiteHouse, 144, 16, .. OperaHouse, 255];
        byte[] rest = [99, (byte)(Address.Length - 5), .. Address[5..], 255];
        rest.CopyTo(reply, 108);

        var place = DhcpSource.PlaceIn(reply)!;

        Assert.Equal(("30", "DHCP"), (place.Civic!["HNO"], place.Method));
        Assert.Equal("-33.85701, 151.21520", $"{DhcpSource.PlaceIn([.. reply[..240], .. reply[251..]])!.Shape!.Center}");
    }

    [Fact]
    public void Readers_GivenDamagedBytes_GiveAPlaceThatCanBeSentOrNone()
    {
        byte[] frame =
        [
            .. new byte[14],
            254,
            21,
            0,
            0x12,
            0xbb,
            3,
            1,
            .. WhiteHouse,
            254,
            (byte)(Address.Length + 6),
            0,
            0x12,
            0xbb,
            3,
            2,
            (byte)Address.Length,
            .. Address,
        ];
        Assert.Equal("30", LldpSource.PlaceIn(frame)!.Civic!["HNO"]);
        var random = new Random(6225);
        for (var turn = 0; turn < 5000; turn++)
        {
            var damaged = frame[..random.Next(frame.Length - 20, frame.Length + 1)];
            damaged[random.Next(14, damaged.Length)] = (byte)random.Next(256);

            if (LldpSource.PlaceIn(damaged) is { } place)
            {
                Assert.Null(PidfLo.Read(PidfLo.Write("pres:a@b", place)).Fault);
            }
        }
    }

    [Fact]
    public void Coordinates_OfZeroOrCoarserThanTheHouseBesideThem_AreLeftOut()
    {
        var (house, block) = (WireLocation.Civic(Address), WireLocation.Coordinates(WhiteHouse, hasUncertainty: false));

        Assert.Null(WireLocation.Coordinates([.. new byte[15], 1], hasUncertainty: false));
        Assert.Null(WireLocation.Join(house, block, "DHCP")!.Shape);
        Assert.NotNull(WireLocation.Join(null, block, "DHCP")!.Shape);
    }
}
