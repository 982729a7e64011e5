using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Xml.Linq;
using static Ng911.Lost.Tests.Features;
using static Ng911.Lost.Tests.LostServer;
using static Ng911.Lost.Tests.Requests;

namespace Ng911.Lost.Tests;

public class ReferralTests
{
    private const string Recursive = "recursive='true'";

    private static readonly string County = Collection(Feature("county", Box(0, 0, 1, 1)));

    [Fact]
    public async Task FindService_AnotherServersArea_IsRedirectedOrAskedAsTheClientWishes()
    {
        await using var county = await StartAsync(County, Named("county"));
        await using var state = await StartAsync(DelegatedTo("county"), Named("state"));
        await using var root =
            await StartAsync(DelegatedTo("state"), Named("root", ("state", state.Url), ("county", county.Url)));

        var redirect = await root.PostAsync(Find(Geodetic(Point)));
        var found = await root.PostAsync(Find(Geodetic(Point), attributes: Recursive));
        var listed = await root.PostAsync(
            $"<listServicesByLocation xmlns='{Ns}' {Gml} {Recursive}>{Geodetic(Point)}</listServicesByLocation>");

        Assert.Equal(("redirect", "state.example"), (redirect.Name.LocalName, (string?)redirect.Attribute("target")));
        Assert.Equal("sip:county@example.org", found.Descendants(Ns + "uri").Single().Value);
        Assert.Equal(["root.example", "state.example", "county.example"], PathOf(found));
        Assert.Equal(PathOf(found), PathOf(listed));
        await AssertSchemaValidAsync(redirect, found, listed);
    }

    [Fact]
    public async Task FindService_OutsideEveryBoundary_GoesToTheParentWithItsAddress()
    {
        await using var parent = await StartAsync(Towns.Psaps, Named("parent"), Towns.Files);
        await using var child =
            await StartAsync(County, Named("child", ("parent", parent.Url)) + "\"Parent\": \"parent.example\",");

        var answer = await child.MatchAsync(new() { Civic = CivicTests.Address("HNO=7;RD=Oak St") });

        Assert.Equal(("west", "parent.example", "Weston"), (NameIn(answer), answer.Mapping!.Source, answer.Match!.Civic!["A3"]));
        Assert.Equal("county", await child.RouteAsync(0.5, 0.5));
    }

    [Fact]
    public async Task FindService_AddressThatMayBeOutsideOurBoundaries_GoesToTheParent()
    {
        await using var parent =
            await StartAsync(Collection(Feature("state", Box(-80, 40, -70, 45))), Named("parent"), Towns.Files);
        await using var child =
            await StartAsync(Collection(Feature("west", Box(-78, 43, -77, 44))), ChildOf(parent), Towns.Files);

        Assert.Equal("state", NameIn(await child.MatchAsync(new() { Civic = CivicTests.Address("HNO=12;RD=N Main St") })));
        Assert.Equal("west", NameIn(await child.MatchAsync(new() { Civic = CivicTests.Address("HNO=7;RD=Oak St") })));
    }

    [Theory]
    [InlineData("")]
    [InlineData("\"DefaultUri\": \"sip:default@example.org\",")]
    public async Task FindService_ShapeMostlyOutside_GoesToTheParentIfThatHasAnAnswer(string settings)
    {
        const string Circle = """
            <s:Circle xmlns:s='http://www.opengis.net/pidflo/1.0' srsName='urn:ogc:def:crs:EPSG::4326'>
            <g:pos>0.5 1.01</g:pos><s:radius uom='urn:ogc:def:uom:EPSG::9001'>3000</s:radius></s:Circle>
            """;
        await using var parent = await StartAsync(Collection(Feature("next", Box(1, 0, 2, 1))), Named("parent") + settings);
        await using var child = await StartAsync(County, ChildOf(parent));

        Assert.Equal("next", await child.RouteAsync(0.5, 1.01, 3000));
        Assert.Equal("county", await child.RouteAsync(0.5, 0.99, 3000));
        Assert.Equal("county", await child.RouteAsync(0.5, -0.01, 3000));
        var unrecursed = await child.PostAsync(Find(Geodetic(Circle)));
        Assert.Equal("sip:county@example.org", unrecursed.Descendants(Ns + "uri").Single().Value);
        await parent.StopAsync();
        Assert.Equal("county", await child.RouteAsync(0.5, 1.01, 3000));
    }

    [Fact]
    public async Task FindService_ServersThatNameEachOther_GetsLoop()
    {
        await using var second = await StartAsync(DelegatedTo("first"), Named("second"));
        await using var first = await StartAsync(DelegatedTo("second"), Named("first", ("second", second.Url)));

        await AssertErrorAsync("loop", await first.PostAsync(Find(Geodetic(Point), attributes: Recursive)));
    }

    [Theory]
    [InlineData("200 OK", "<html/>", "serverError")]
    [InlineData("200 OK", "<findServiceResponse xmlns='urn:ietf:params:xml:ns:lost1'><mapping>", "serverError")]
    [InlineData("500 Oops", "", "serverError")]
    [InlineData("403 No", "", "forbidden")]
    [InlineData(null, "", "serverTimeout")]
    public async Task FindService_OtherServerFails_GetsTheErrorForThat(string? status, string body, string error)
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        await using var server =
            await StartAsync(DelegatedTo("other"), Named("ours", ("other", new Uri($"http://{other.LocalEndpoint}/"))));

        var asking = server.PostAsync(Find(Geodetic(Point), attributes: Recursive));
        using var connection = await other.AcceptSocketAsync();
        await connection.ReceiveAsync(new byte[4096]);
        server.Time.Advance(TimeSpan.FromSeconds(status is null ? 1 : 0));
        await connection.SendAsync(
            Encoding.ASCII.GetBytes(status is null ? "" : $"HTTP/1.1 {status}\r\nContent-Length: {body.Length}\r\n\r\n{body}"));

        await AssertErrorAsync(error, await asking);
    }

    [Fact]
    public async Task Post_FromOutsideTheClients_IsForbidden()
    {
        await using var server = await StartAsync(County, "\"Clients\": \"192.0.2.0/24\",");

        await AssertErrorAsync("forbidden", await server.PostAsync(Find(Geodetic(Point))));
    }

    private static string ChildOf(LostServer parent) =>
        Named("child", ("parent", parent.Url)) + "\"Parent\": \"parent.example\",";

    private static string DelegatedTo(string server) =>
        Collection(Feature("a", Box(0, 0, 1, 1), ("ServiceURI", $"lost:{server}.example")));

    private static string Named(string name, params (string Name, Uri Url)[] others) =>
        $"\"Source\": \"{name}.example\", \"Servers\": "
        + $"[{string.Join(',', others.Select(other => $$"""{"Name":"{{other.Name}}.example","Url":"{{other.Url}}"}"""))}],";

    private static Task AssertErrorAsync(string error, XElement response)
    {
        Assert.Equal((Ns + "errors", Ns + error), (response.Name, Assert.Single(response.Elements()).Name));
        return AssertSchemaValidAsync(response);
    }
}
