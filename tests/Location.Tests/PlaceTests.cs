using static Ng911.Location.Tests.Samples;

namespace Ng911.Location.Tests;

public class PlaceTests
{
    [Theory]
    [InlineData(
        "country=US|A1=NY|A3=Rochester|PRD=W|RD=Main|STS=St|HNO=39|FLR=3|UNIT=B|ROOM=Room 12|PC=14614|NAM=Acme",
        "39 W Main St, floor 3, unit B, Room 12, Rochester, NY 14614, US (Acme)")]
    [InlineData("A3=New York|A6=Broadway|HNO=123", "123 Broadway, New York")]
    [InlineData("RD=I5|MP=248", "I5, mile 248")]
    [InlineData("flr= 2\r\n|A3= ", "floor 2")]
    public void CivicToString_Address_IsOneLineForACallTaker(string elements, string line) =>
        Assert.Equal(line, Address(elements).ToString());

    [Fact]
    public void CivicToString_EveryElement_ShowsEachValue()
    {
        var address =
            new CivicAddress(CivicAddress.ElementNames.Select((name, index) => KeyValuePair.Create(name, $"<{index}>")));

        Assert.Equal(35, address.Elements.Count);
        Assert.All(address.Elements.Values, value => Assert.Contains(value, address.ToString()));
    }

    [Fact]
    public void CivicEquality_OtherOrderAndCaseOfNames_IsEqual()
    {
        var (address, same) = (Address("A1=NY|HNO=39"), Address("hno=39|a1=NY"));

        Assert.True(address == same);
        Assert.Equal(address.GetHashCode(), same.GetHashCode());
        Assert.True(address != Address("A1=NY|HNS=39"));
    }

    [Fact]
    public void CivicAddress_UnknownName_Throws() => Assert.Throws<ArgumentException>(() => Address("STREET=Main"));

    [Fact]
    public void ToString_FullPlace_SaysWhereHowSureAndHowFound()
    {
        var place = new Place
        {
            Shape = new EllipsoidShape(Rochester with { Altitude = 161.5 }, 29.2, 10, 3, 0),
            Civic = Address("FLR=3"),
            Confidence = new Confidence(90),
            Motion = new Motion(12, new Direction(-82)),
            Method = "A-GPS",
        };

        Assert.Equal(
            "floor 3; 43.15660, -77.60880 ±30 m, altitude 161.5 m ±3 m (90% confidence); "
                + "moving at 12 m/s, heading 278°; by A-GPS",
            place.ToString());
    }

    [Fact]
    public void ToString_EmptyPlace_SaysUnknown() => Assert.Equal("location unknown", new Place().ToString());
}
