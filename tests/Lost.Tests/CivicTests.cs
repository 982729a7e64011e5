using Ng911.Location;
using static Ng911.Lost.Tests.LostServer;

namespace Ng911.Lost.Tests;

[Collection(nameof(Postgis))]
public class CivicTests(Postgres postgres)
{
    // The address; where it maps; its valid, invalid and unchecked elements.
    private static readonly (string Address, string Name, string Validation)[] Cases =
    [
        ("HNO=12;PRD=North;RD=Main;STS=Street;A3=Weston;A1=NY;country=US", "west", "country A1 A3 PRD RD STS HNO||"),
        ("HNO=12;PRD=n.;RD=MAIN;STS=st;A3=easton;A1=New York;country=USA", "east", "country A1 A3 PRD RD STS HNO||"),
        ("HNO=12;RD=N Main St;PC=14002-1234;FLR=3", "east", "RD HNO PC||FLR"),
        ("HNO=12;A6=Main;A3=Weston;A2=Demo", "west", "A2 A3 A6 HNO||"),
        ("HNO=12;RD=N Main St;A3=Weston;PC=99999", "west", "A3 RD HNO|PC|"),
        ("HNO=12;RD=N Main St;A3=Lakeside;PC=14002", "east", "RD HNO PC|A3|"),
        ("HNO=14;RD=N Main St;A3=Weston;UNIT=Apt 2", "west", "A3 RD HNO UNIT||"),
        ("HNO=14;RD=N Main St;A3=Weston;UNIT=9", "west", "A3 RD HNO|UNIT|"),
        ("HNO=14a;RD=N Main St", "west", "RD HNO||"),
        ("HNO=120;RD=W Third Ave", "west", "RD HNO||"),
        ("HNO=1;RD=St Andre Pl", "east", "RD HNO||"),

        // A range has a parity, and a side.
        ("HNO=151;RD=Border Rd", "west", "RD HNO||"),
        ("HNO=150;RD=Border Rd", "east", "RD HNO||"),
        ("HNO=150;RD=Border Rd;A3=Weston", "west", "A3 RD|HNO|"),
        ("HNO=201;RD=Border Rd", "notFound", ""),

        // No such house, or no such street, but wherever it is, it has one PSAP.
        ("HNO=999;RD=N Main St;A3=Easton", "east", "A3 RD|HNO|"),
        ("HNO=9;RD=Oak St;A3=Weston", "west", "A3 RD|HNO|"),
        ("HNO=12;RD=Maine St;A3=Weston;A1=NY", "west", "A1 A3|RD|HNO"),
        ("HNO=12;PRD=N;RD=Main;STS=Ave;A3=Easton", "east", "A3|STS|PRD RD HNO"),
        ("HNO=2;RD=Old Mill Ln;A3=Easton", "east", "A3|RD|HNO"),
        ("HNO=14B;RD=N Main St", "west", "RD|HNO|"),
        ("HNO=14;HNS=B;RD=N Main St", "west", "RD HNO|HNS|"),
        ("HNO=5;RD=Elm St;A3=Weston", "west", "A3||RD HNO"),

        // Never a guess.
        ("HNO=12;RD=N Main St;A1=NY", "notFound", ""),
        ("HNO=12;RD=N Main St;A3=Weston;PC=14002", "notFound", ""),
        ("HNO=7;RD=Oak St;A3=Springfield", "notFound", ""),
        ("HNO=7;RD=Oak St;A3=Weston;A1=MA", "notFound", ""),
        ("HNO=7;RD=Oak St;A3=Weston;A2=Other County", "notFound", ""),
        ("HNO=7;RD=Oak St;PCN=Springfield", "notFound", ""),
        ("HNO=7;RD=Oak St;A4=Springfield", "notFound", ""),
        ("A2=Demo;A1=NY", "notFound", ""),
        ("RD=';DROP TABLE places --%", "notFound", ""),
    ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task FindService_Address_IsMappedAndValidated(bool onPostgis)
    {
        await using var server = await StartAsync(Towns.Psaps, files: Towns.Files, database: onPostgis ? postgres : null);

        await Assert.AllAsync(Cases, async expected =>
        {
            var answer = await server.MatchAsync(new Place { Civic = Address(expected.Address) });
            var lists = answer.Validation is { } found ? new[] { found.Valid, found.Invalid, found.Unchecked } : [];
            Assert.Equal(
                expected, (expected.Address, NameIn(answer), string.Join('|', lists.Select(list => string.Join(' ', list)))));
        });
        await server.AssertResolvedByAsync(onPostgis);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Match_PositionOrAddress_GivesTheOther(bool onPostgis)
    {
        await using var server = await StartAsync(Towns.Psaps, files: Towns.Files, database: onPostgis ? postgres : null);
        async Task<string?> NearAsync(double latitude, double longitude) =>
            (await server.MatchAsync(
                new Place { Shape = new CircleShape(new(latitude, longitude), 20) })).Match?.Civic!.ToString();

        var halfway = (await server.MatchAsync(new Place { Civic = Address("HNO=125;RD=border rd") })).Match!;

        Assert.Equal("125 Border Road, Weston, NY", halfway.Civic!.ToString());
        Assert.Equal(10, halfway.Shape!.Center.MetresTo(new(43.7 + (0.01 * 24 / 98), -77)), 0.1);
        Assert.Null((await server.MatchAsync(new Place { Civic = Address("HNO=5;RD=Elm St") })).Match);
        Assert.Equal("7 Oak Street, Weston, Demo County, NY 14001, US", await NearAsync(43.3003, -77.3));
        Assert.Equal("Border Road, Easton, NY", await NearAsync(43.705, -76.999));
        Assert.Null(await NearAsync(43.31, -77.3));
        await server.AssertResolvedByAsync(onPostgis);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Match_RecordsThatLackAFieldOrDifferInSuffix_AreNeverGuessedBetween(bool onPostgis)
    {
        const string Houses = """
            Add_Number,AddNum_Suf,St_Name,A3,A1,Country,Longitude,Latitude
            1,,Ash,Weston,NY,US,-77.5,43.5
            1,,Ash,Easton,,,-76.5,43.5
            2,,Birch,,,,-76.5,43.5
            4,,Birch,Weston,NY,US,-77.5,43.5
            14,A,Cedar,Weston,NY,US,-77.5,43.5
            14,C,Cedar,Weston,NY,US,-76.5,43.5
            16,A,Cedar,Weston,NY,US,-77.5,43.5
            18,,Cedar,Weston,NY,US,-77.5,43.5
            """;
        (string Address, string Answer)[] cases =
        [
            ("HNO=1;RD=Ash;A1=NY;country=US", "notFound "), ("HNO=2;RD=Birch;A3=Weston", "west "),
            ("HNO=14A;RD=Cedar", "west 14A"), ("HNO=14C;RD=Cedar", "east 14C"), ("HNO=14B;RD=Cedar", "notFound "),
            ("HNO=16B;RD=Cedar", "west "), ("HNO=16;RD=Cedar", "west "), ("HNO=18B;RD=Cedar", "west 18B"),
        ];
        await using var server =
            await StartAsync(Towns.Psaps, files: [("houses.csv", Houses)], database: onPostgis ? postgres : null);

        await Assert.AllAsync(cases, async expected =>
        {
            var answer = await server.MatchAsync(new Place { Civic = Address(expected.Address) });
            var house = answer.Match?.Civic;
            Assert.Equal(expected, (expected.Address, $"{NameIn(answer)} {house?["HNO"]}{house?["HNS"]}"));
        });
        await server.AssertResolvedByAsync(onPostgis);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task FindService_TownWithASmallPsapInIt_IsAmbiguous(bool onPostgis)
    {
        var campus = Features.Collection(Features.Feature("campus", Features.Box(-77.6, 43.6, -77.59, 43.61)));
        await using var server = await StartAsync(
            Towns.Psaps, files: [.. Towns.Files, ("campus.geojson", campus)], database: onPostgis ? postgres : null);

        Assert.Equal("notFound", NameIn(await server.MatchAsync(new Place { Civic = Address("A3=Weston") })));
        Assert.Equal("east", NameIn(await server.MatchAsync(new Place { Civic = Address("A3=Easton") })));
        await server.AssertResolvedByAsync(onPostgis);
    }

    internal static CivicAddress Address(string elements) => new(System.Text.RegularExpressions.Regex
        .Matches(elements, @"(\w+)=(.+?)(?:;(?=\w+=)|$)")
        .Select(pair => KeyValuePair.Create(pair.Groups[1].Value, pair.Groups[2].Value)));
}
