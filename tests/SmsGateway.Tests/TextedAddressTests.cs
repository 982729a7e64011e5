using Ng911.Location;
using Ng911.SmsGateway.Locating;

namespace Ng911.SmsGateway.Tests;

public class TextedAddressTests
{
    [Theory]
    [InlineData("fire at 12 Elm St", "12|Elm St")]
    [InlineData("12 elm street please hurry", "12|elm street")]
    [InlineData("I'm at 500 W 120th St. apt 4B, New York, NY 10027", "500|W 120th St|4B|New York|NY|10027")]
    [InlineData("2 kids trapped at 9 Court St in Rochester", "9|Court St|Rochester")]
    [InlineData("12 Park Ave West Seneca", "12|Park Ave|West Seneca")]
    [InlineData("1600 Pennsylvania Ave NW Washington DC", "1600|Pennsylvania Ave NW|Washington|DC")]
    [InlineData("37-12 Broadway! hurry", "37-12|Broadway")]
    [InlineData("12 Elm Street. Bleeding badly", "12|Elm Street")]
    [InlineData("100 Main, Rochester, NY", "100|Main|Rochester|NY")]
    [InlineData("12 Park Lane Rd", "12|Park Lane Rd")]
    [InlineData("12 Old Court Rd St. Paul", "12|Old Court Rd|St. Paul")]
    [InlineData("5 Court St", "5|Court St")]
    [InlineData("100 5 Mile Rd", "100|5 Mile Rd")]
    public void Readings_AddressInASentence_IncludeTheRightOne(string text, string reading) =>
        Assert.Contains(reading, Readings(text));

    [Theory]
    [InlineData("2 kids and 1 adult")]
    [InlineData("took 30 pills at 10:30 on the way")]
    [InlineData("he owes $20 on Elm St")]
    public void Readings_NumbersThatAreNoHouse_GiveNone(string text) => Assert.Empty(Readings(text));

    [Fact]
    public void Readings_TownThatMayBeUnknown_IsNeverLeftOff() =>
        Assert.Equal(["12|Elm St|Springfield"], Readings("12 Elm St\nSpringfield please"));

    [Theory]
    [InlineData("12 Elm St Sterling", "12|Elm St|Sterling")]
    [InlineData("12 Elm St, Aptos", "12|Elm St|Aptos")]
    [InlineData("12 Elm St Unity", "12|Elm St|Unity")]
    [InlineData("12 Elm St ste4 Unity", "12|Elm St|4|Unity")]
    public void Readings_TownThatBeginsLikeAUnit_IsWhole(string text, string reading) => Assert.Equal([reading], Readings(text));

    [Theory]
    [InlineData("12 Elm St please hurry, Springfield")]
    [InlineData("12 Elm St, 2nd floor, Springfield")]
    [InlineData("12 Elm St! Springfield")]
    [InlineData("12 Elm St my uncle is hurt in Springfield")]
    [InlineData("Springfield, 12 Elm St")]
    [InlineData("my uncle is in Springfield at 12 Elm St")]
    public void Readings_TownApartFromTheStreet_IsKept(string text) => Assert.Equal(["12|Elm St|Springfield"], Readings(text));

    [Theory]
    [InlineData("not 12 Elm St")]
    [InlineData("I'm not at 12 Elm St")]
    [InlineData("12 Elm St not in Weston")]
    [InlineData("12 Elm St or 14 Oak St")]
    [InlineData("14 Elm St not 12 Elm St, Springfield")]
    [InlineData("12 or 14 Elm St")]
    [InlineData("I'm at 12 Elm St, he lives at 9 Oak Ave")]
    public void Readings_DeniedOrSeveralAddresses_GiveNone(string text) => Assert.Empty(Readings(text));

    [Theory]
    [InlineData("not 12 Elm St! 14 Elm St")]
    [InlineData("14 Elm St not 12 Elm St")]
    [InlineData("my uncle slipped at 14 Elm St, 2 kids in the house")]
    public void Readings_OneAddressAmongOtherNumbers_IsTheOnlyOne(string text) => Assert.Equal(["14|Elm St"], Readings(text));

    [Theory]
    [InlineData("he lives at 14 Elm St", "14", "12")]
    [InlineData("sorry, 14 Elm St", "14", "14")]
    [InlineData("not 12 Elm St! 14 Elm St", "14", "14")]
    [InlineData("not 12 Elm St", null, null)]
    [InlineData("hurry", null, "12")]
    public void Revised_LaterText_ChangesTheAddressOnlyIfItSaysSo(string text, string? found, string? stands)
    {
        static Place? House(string? number) =>
            number is null ? null : new Place { Civic = new CivicAddress([new("HNO", number), new("RD", "Elm St")]) };

        Assert.Equal(stands, TextedAddress.Revised(House("12"), House(found), text)?.Civic!["HNO"]);
    }

    private static List<string> Readings(string text) =>
    [
        .. TextedAddress.Readings(text).Select(address =>
            string.Join('|', new[] { "HNO", "RD", "UNIT", "A3", "A1", "PC" }.Select(name => address[name]).OfType<string>())),
    ];
}
