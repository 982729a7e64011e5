using System.Text;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Platform;
using Ng911.Subscribers;

namespace Ng911.BorderGateway.Tests;

public sealed class SubscriberFileTests : IDisposable
{
    private const string Plain =
        "id,latitude,longitude,radius_m,name\n+12065550142,47.6062,-122.3321,30.5,\"Caf\u00e9, front\"\n";

    private readonly Scratch _scratch = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Plain)]
    [InlineData("\uFEFFID ,Latitude,LONGITUDE,Radius (m),Name\r\n\r\n"
        + "(206) 555-0142 , 47.6062,-122.3321,30.5,\"Caf\u00e9, front\"\r\n,,,,\r\n")]
    [InlineData("sep=;\nid;lat;lon;radius_m;name\n12065550142;47,6062;-122,3321;30,5;Caf\u00e9, front")]
    [InlineData("Our subscribers, May\n\nname\tid\tlng\tlat\tradius\t\n"
        + "Caf\u00e9, front\t'2065550142\t\u2212122.3321\t47.6062\t30.5\t\n")]
    [InlineData("id,latitude,longitude,radius_m,name\r12065550142.0,47.6062,-122.3321,30.5,\"Caf\u00e9,\nfront\"\r")]
    [InlineData(Plain + Plain)]
    public void Read_AsSpreadsheetsSaveIt_GivesTheSamePlace(string text) => AssertIsTheCafe(Read(Encoding.UTF8.GetBytes(text)));

    [Theory]
    [InlineData("utf-16", 0)]
    [InlineData("utf-16BE", 0)]
    [InlineData("iso-8859-1", 1)]
    public void Read_OtherEncodings_GiveTheSamePlaceAndWarnOfAGuess(string encoding, int warnings)
    {
        AssertIsTheCafe(Read(Encoding.GetEncoding(encoding).GetBytes(Plain)));
        Assert.Equal(warnings, _warnings.Count);
    }

    [Theory]
    [InlineData("tel:+1-206-555-0142", "+12065550142")]
    [InlineData("sip:2065550142@pbx.example;user=phone", "+12065550142")]
    [InlineData("011 44 20 7946 0018", "+442079460018")]
    [InlineData("442079460018", "+442079460018")]
    [InlineData("<sip:Lobby@Hotel.Example:5060>", "Lobby@hotel.example")]
    [InlineData("lobby@hotel.example", "lobby@hotel.example")]
    [InlineData("1001", "1001")]
    [InlineData("1001.0", "1001")]
    [InlineData("555.0000", "555.0000")]
    [InlineData("1-800-FLOWERS", "1-800-FLOWERS")]
    public void KeyOf_EachSpelling_IsOneKey(string id, string key) =>
        Assert.Equal(key, SubscriberFile.KeyOf(id, NumberingPlan.UnitedStates));

    [Theory]
    [InlineData("1.2066E+10,47,-122,", "line 2: the id 1.2066E+10 was rounded by a spreadsheet")]
    [InlineData("1,47,,", "line 2: one of latitude and longitude is empty")]
    [InlineData("1,north,-122,", "line 2: latitude \"north\" is not a number")]
    [InlineData("1,47,-122,\"1,500\"", "line 2: radius_m \"1,500\" can be read two ways")]
    [InlineData("1,47,-122,-5", "line 2: the radius -5 is out of range")]
    [InlineData("1,47,6,-122,3,30", "line 2: it has 6 cells under 4 columns")]
    [InlineData(",47,-122,", "line 2: the id is empty")]
    [InlineData("2065550142,47,-122,\n\n+12065550142,48,-122,", "line 4: +12065550142 stands on an earlier line too")]
    [InlineData("\"1,47,-122,\n2,48,-122,", "line 2: a quoted value runs on")]
    public void Read_AmbiguousOrWrongRow_NamesLineAndCause(string rows, string message) => Assert.Contains(
        message,
        Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes("id,latitude,longitude,radius_m\n" + rows))).Message);

    [Theory]
    [InlineData("number,latitude,longitude\n1,2,3", "has no header row with a column named id")]
    [InlineData("id,latitude,x\n1,2,3", "it needs both latitude and longitude")]
    [InlineData("id,lat,lon,LAT\n1,2,3,4", "the column lat stands twice")]
    [InlineData("PK\u0003\u0004", "is a workbook or an archive")]
    public void Read_WrongFile_SaysWhatIsNeeded(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void Read_CivicOnlyAndUngeocodedRows_KeepTheAddressAndWarnOfTheRest()
    {
        var places = Read("id,lat,lon,rd,HNO,flr\n1,0,0,Main,12,3\n2,,,,,\n"u8.ToArray());

        Assert.Equal(
            (null, "Main", "3"), (Assert.Single(places).Value.Shape, places["1"].Civic!["RD"], places["1"].Civic!["FLR"]));
        Assert.Contains("line 3: the row has no location", Assert.Single(_warnings));
    }

    [Fact]
    public void Read_CivicCellsAsExportsWriteThem_LoseSpuriousDecimalsAndNulls()
    {
        var civic = Read("id,RD,HNO,FLR,PC,ROOM,UNIT\n1,Main,12.0,-1.0,98101.0,2.0,NULL\n"u8.ToArray())["1"].Civic!;

        Assert.Equal(("12", "-1", "98101", "2.0", null), (civic["HNO"], civic["FLR"], civic["PC"], civic["ROOM"], civic["UNIT"]));
    }

    [Fact]
    public void Read_ColumnsHeadedInPlainWords_AreTheCivicElements()
    {
        var text =
            "Phone Number,Name,House Number,Street,City,State,ZIP,Floor\n(585) 555-0101,Ann,30,Church,Rochester,NY,14614,2";

        var civic = Read(Encoding.UTF8.GetBytes(text))["+15855550101"].Civic!;

        Assert.Equal(
            ["Ann", "30", "Church", "Rochester", "NY", "14614", "2"],
            "NAM HNO RD A3 A1 PC FLR".Split(' ').Select(element => civic[element]));
        Assert.Empty(_warnings);
    }

    private static void AssertIsTheCafe(Dictionary<string, Place> places)
    {
        var (key, place) = Assert.Single(places);
        Assert.Equal(
            ("+12065550142", new CircleShape(new(47.6062, -122.3321), 30.5), "Caf\u00e9, front"),
            (key, place.Shape, place.Civic!["NAM"]));
    }

    private Dictionary<string, Place> Read(byte[] file) =>
        SubscriberFile.Read(_scratch.Write("subscribers.csv", file), NumberingPlan.UnitedStates, _warnings.Add);
}
