using System.Collections;
using System.Text;
using Ng911.Platform.Configuration;

namespace Ng911.Platform.Tests;

public sealed class DeploymentTests : IDisposable
{
    private static readonly Dictionary<string, ServiceReader> Kinds =
        new() { ["Test"] = (context, settings) => new TestService(context, settings) };

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void Load_CommentsTrailingCommasAnyCaseAndAByteOrderMark_ReadLikeAPlainFile(string encoding)
    {
        var text = "\uFEFF// ours\r\n"
            + Json("""/* why */ "timeout": "24:00:00", "FILE": "gis\\a.geojson", "Lost": "http://a/lost",""");

        var service = Load(Encoding.GetEncoding(encoding).GetBytes(text));

        Assert.Equal(
            (TimeSpan.FromHours(24), _scratch.PathOf("gis/a.geojson"), "http://a/lost"),
            (service.Timeout, service.File, $"{service.Lost![0]}"));
        Assert.Equal(_scratch.PathOf("data"), service.Context.Shared.DataDirectory);
    }

    [Theory]
    [InlineData("\"Timout\": \"00:00:01\"", "Services.a-b.Timout is not a setting; did you mean Timeout?")]
    [InlineData("\"Colour\": 1", "Services.a-b.Colour is not a setting; remove it.")]
    [InlineData("\"Timeout\": 15", "Services.a-b.Timeout is \"15\"; give a duration as hh:mm:ss")]
    [InlineData("\"Lost\": [\"http://a\", \"b\"]", "Services.a-b.Lost[1] is \"b\"; give an http or https URL")]
    [InlineData("\"Trunks\": [{ \"Name\": \"t\", \"Networks\": [\"10.1\"] }]", "Services.a-b.Trunks[0].Networks[0] is \"10.1\"")]
    [InlineData("\"Trunks\": [{ \"Name\": \"t\" }]", "Services.a-b.Trunks[0].Networks is missing or empty")]
    [InlineData("\"Trunks\": [{ \"Name\": \"a\\nb\" }]", "Name is \"a b\"; give some text on one line.")]
    [InlineData("\"kind\": \"Test\"", "has the key kind twice")]
    [InlineData("\"File\": 'a'", "line 1, column")]
    [InlineData("\"File\": \"\\ud800\"", "has text that is not Unicode.")]
    [InlineData("\"\\ud800\": 1", "has text that is not Unicode.")]
    public void Load_BadSetting_NamesItsPathAndTheFix(string keys, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Load(Encoding.UTF8.GetBytes(Json(keys)))).Message);

    [Fact]
    public void Load_SeveralFaults_ReportsEachButNeverThePassword()
    {
        var text = Json("\"Timeout\": 1").Replace("{ \"Services", "{ \"Database\": \"Hots=a;Password=hunter2\", \"Services");

        var message = Assert.Throws<InputException>(() => Load(Encoding.UTF8.GetBytes(text))).Message;

        Assert.Equal(2, message.Split('\n').Length);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public void Load_EnvironmentVariables_OverrideValuesAndListItems()
    {
        var environment = new Hashtable
        {
            ["NG911__SERVICES__A_B__TIMEOUT"] = "00:00:03",
            ["NG911__Services__a-b__Lost__1"] = "http://b/",
            ["NG911_CORPUS"] = "x",
        };

        var service = Load(Encoding.UTF8.GetBytes(Json("\"Timeout\": \"00:00:01\", \"Lost\": [\"http://a/\"]")), environment);

        Assert.Equal((3, "http://a/ http://b/"), (service.Timeout.TotalSeconds, string.Join(' ', service.Lost!)));
    }

    [Theory]
    [InlineData("", true, false)]
    [InlineData("\"Trunks\": []", false, false)]
    [InlineData("\"Trunks\": [{ \"Name\": \"t\", \"Networks\": [\"192.0.2.0/24\"] }]", false, true)]
    public void Trunks_AbsentEmptyOrListed_TrustLoopbackNobodyOrTheList(string keys, bool loopback, bool listed)
    {
        var service = Load(Encoding.UTF8.GetBytes(Json(keys)));

        Assert.Equal((loopback, listed), (service.Trusts("127.0.0.1"), service.Trusts("192.0.2.7")));
    }

    private static string Json(string keys) =>
        $$"""{ "Services": { "a-b": { "Kind": "Test", "Http": "http://127.0.0.1:1", {{keys}} } } }""";

    private TestService Load(byte[] file, Hashtable? environment = null) =>
        (TestService)Deployment.Load(_scratch.Write("ng911.json", file), Kinds, environment ?? []).Named("a-b");
}
