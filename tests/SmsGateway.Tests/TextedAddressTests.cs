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

    [Fact]
    public void Readings_Correction_ComesFirst() => Assert.Equal("14|Elm St", Readings("not 12 Elm St! 14 Elm St")[0]);

    private static List<string> Readings(string text) =>
    [
        .. TextedAddress.Readings(text).Select(address =>
            string.Join('|', new[] { "HNO", "RD", "UNIT", "A3", "A1", "PC" }.Select(name => address[name]).OfType<string>())),
    ];
}
