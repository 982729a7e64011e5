using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using k8s;
using k8s.Models;

namespace Ng911.EndToEnd.Tests;

/// <summary>What can be shown of <c>deploy/</c> without a container engine or a running systemd.</summary>
public sealed class DeployFilesTests : CentreTest
{
    private static readonly JsonDocumentOptions WithComments = new() { CommentHandling = JsonCommentHandling.Skip };

    [Theory]
    [InlineData("ng911.json")]
    [InlineData("kubernetes/ng911.json")]
    public async Task Configuration_WithACertificateAndSecrets_PassesCheck(string file)
    {
        WriteCertificate();
        using var check = new ChildProcess(
            Site.Launcher,
            ["check", "--config", Site.Files.Write("ng911.json", Read(file))],
            environment: new Dictionary<string, string>
            {
                ["NG911__DataDirectory"] = Site.Files.PathOf("data"),
                ["NG911__Database"] = $"Host=127.0.0.1;Port={Ports.Free()}",
                ["NG911__Services__sms__Webhook__Token"] = Peer.Token(),
                ["NG911__Services__sms__Webhook__SendUrl"] = Site.Url("carrier", "/sendsms"),
            });

        Assert.True(await check.ExitAsync() == 0, check.Errors);
        Assert.DoesNotContain("separate machines", check.Output);
    }

    [Fact]
    public async Task Units_VerifiedBySystemd_DrawNoRemarkAndOutwaitTheDrain()
    {
        // It insists that the program exists, and only warns of a key that it does not know.
        var units = Directory.GetFiles(PathOf("systemd"), "ng911*").Where(file => Path.GetExtension(file) != ".sysusers")
            .Select(file => Site.Files.Write(
                Path.GetFileName(file), File.ReadAllText(file).Replace("/opt/ng911/ng911", Site.Launcher)));
        using var verify = await ChildProcess.RunAsync("systemd-analyze", ["verify", "--recursive-errors=no", .. units]);

        Assert.Equal((0, ""), (verify.ExitCode, verify.Errors));
        Assert.True(NumberIn(Read("systemd/ng911@.service"), @"\nTimeoutStopSec=(\d+)\n") >= SecondsToStop("ng911.json"));
    }

    [Fact]
    public async Task Compose_ReadByCompose_RunsEveryServiceAndOutwaitsTheDrain()
    {
        var secrets = Site.Files.Write(
            "env", "POSTGRES_PASSWORD=a\nNG911_DATABASE_PASSWORD=b\nNG911_WEBHOOK_TOKEN=c\nNG911_WEBHOOK_SEND_URL=d\n");

        var names = await ChildProcess.OutputOfAsync(
            "docker-compose", "--file", PathOf("compose.yaml"), "--env-file", secrets, "config", "--services");

        Assert.Equal(
            ServicesIn("ng911.json").Select(service => service.Key).Append("postgis").Order(), names.Trim().Split('\n').Order());
        Assert.True(NumberIn(Read("compose.yaml"), @"\n  stop_grace_period: (\d+)s") >= SecondsToStop("ng911.json"));
    }

    [Fact]
    public void Manifests_ParsedStrictly_AgreeWithTheConfiguration()
    {
        var files = Directory.GetFiles(PathOf("kubernetes"), "*.yaml");
        var sets = files.SelectMany(file => KubernetesYaml.LoadAllFromString(File.ReadAllText(file), strict: true))
            .OfType<V1StatefulSet>()
            .ToDictionary(set => set.Name(), set => set.Spec.Template.Spec);

        Assert.All(files, file => Assert.Contains($"kubernetes/{Path.GetFileName(file)}", Read("kustomization.yaml")));
        Assert.True(sets["every-service"].TerminationGracePeriodSeconds >= SecondsToStop("kubernetes/ng911.json"));
        foreach (var (name, settings) in ServicesIn("kubernetes/ng911.json"))
        {
            var (container, http) = (Assert.Single(sets[name].Containers), new Uri((string)settings!["Http"]!));
            Assert.Equal(["run", name], container.Args.Take(2));
            Assert.Equal(http.Port, container.Ports.Single(port => port.Name == "http").ContainerPort);
            Assert.All(
                [container.StartupProbe, container.LivenessProbe, container.ReadinessProbe],
                probe => Assert.Equal(http.Scheme.ToUpperInvariant(), probe?.HttpGet.Scheme ?? "HTTP"));
        }
    }

    [Fact]
    public async Task AlertsAndDashboard_AfterACallAndAText_NameOnlyMetricsThatAreExported()
    {
        var dashboard = JsonNode.Parse(Read("monitoring/dashboard.json"))!["panels"]!.ToJsonString();
        var named = Regex.Matches(Read("monitoring/alerts.yml") + dashboard, @"\bng911_\w+").Select(name => name.Value).ToList();
        Assert.NotEmpty(named);

        await ServeACallAndATextAsync();

        // Some series appear only once the call has been wound up, or the text delivered.
        var deadline = DateTime.UtcNow.AddSeconds(10);
        while (named.Count > 0 && DateTime.UtcNow < deadline)
        {
            var pages = await Task.WhenAll(Site.Configuration["Services"]!.AsObject()
                .Select(service => Site.Client.GetStringAsync(Site.Url(service.Key, "/metrics"))));
            named.RemoveAll(name => pages.Any(page => Regex.IsMatch(page, $"(?m)^{name}[{{ ]")));
            await Task.Delay(100);
        }

        Assert.Empty(named);
    }

    private static string PathOf(string file) => Repository.PathOf($"deploy/{file}");

    private static string Read(string file) => File.ReadAllText(PathOf(file));

    private static JsonNode Configuration(string file) => JsonNode.Parse(Read(file), documentOptions: WithComments)!;

    private static JsonObject ServicesIn(string file) => Configuration(file)["Services"]!.AsObject();

    private static double SecondsToStop(string file) =>
        TimeSpan.Parse((string)Configuration(file)["DrainTimeout"]!, null).TotalSeconds + 15;

    private static int NumberIn(string text, string pattern) => int.Parse(Regex.Match(text, pattern).Groups[1].Value, null);

    private async Task ServeACallAndATextAsync()
    {
        WriteCertificate();
        Site.Configuration["Tls"] = Configuration("ng911.json")["Tls"]!.DeepClone();
        var boundaries = Site.Squares("psaps.geojson", (Seattle, Site.Uri("psap"), "urn:service:sos"));
        var token = Peer.Token();
        await Site.Add("lost", "Lost", new { Boundaries = boundaries })
            .Add("esrp", "Esrp", new { Lost = Site.Url("lost", "/lost"), DefaultRoute = Site.Uri("psap") })
            .Add("psap", "Psapd")
            .Add("sms", "SmsGateway", new
            {
                DefaultRoute = Site.Uri("esrp"),
                Webhook = new { Token = token },
                Smpp = new { Server = $"127.0.0.1:{Ports.Free()}", SystemId = "ng911", Password = "unheard" },
            })
            .StartAsync();

        var (phone, _) = await SeatAsync("ann", 440);
        var caller = Caller(660).Dial(Site.Sip("esrp"), Seattle);
        await Task.WhenAll(phone.PickUpAsync(), caller.ConnectAsync());
        caller.Dialog.Send("BYE");
        await Site.Client.GetStringAsync(Site.Url("sms", $"/sms?token={token}&from=2065550142&to=911&text=Fire"));
    }

    private void WriteCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=psap.example.org", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(30));
        Site.Files.Write("tls/tls.crt", certificate.ExportCertificatePem());
        Site.Files.Write("tls/tls.key", key.ExportPkcs8PrivateKeyPem());
    }
}
