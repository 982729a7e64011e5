using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests;

public class TransferAndCallbackTests : CentreTest
{
    [Fact]
    public async Task Transfer_ToAnotherPsapdProcess_CarriesAudioLocationAndNotes()
    {
        Site.Add("psap", "Psapd", new { Agencies = Site.Uri("next") })
            .Add("next", "Psapd", new { FetchFrom = new Uri(Site.Url("psap")).Authority });
        await Task.WhenAll(Site.StartAsync("psap"), Site.StartAsync("next"));
        var (ann, annsApi) = await SeatAsync("ann", 700);
        var (bob, bobsApi) = await SeatAsync("bob", 1100, psap: "next");
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();
        var call = await annsApi.CallOfAsync(caller);
        await annsApi.DoAsync($"PUT {call}/notes", new { text = "Two <b>trapped</b>,\nsecond floor \u2191" });
        var incident = await annsApi.DoAsync($"PATCH {call}/incident", new { type = "fire" });

        await annsApi.DoAsync($"POST {call}/transfer", new { target = $"sip:nobody@127.0.0.1:{Ports.Free()};transport=tcp" });
        await annsApi.TimelineAsync(call, "not-connected");
        await caller.Line.HearsAsync([700]);
        await annsApi.DoAsync($"POST {call}/transfer", new { target = Site.Uri("next") });
        await bob.PickUpAsync();

        await ann.Dialog.ExpectByeAsync();
        await Task.WhenAll(caller.Line.HearsAsync([1100], 700), bob.Line.HearsAsync([400], 700));
        await caller.Dialog.AskAsync("UPDATE", LocatedHeaders, Located(Pidf((43.2, -77.5))));
        var seen = await bobsApi.UntilAsync(await bobsApi.CallOfAsync(caller), detail =>
            detail["incident"]!["notes"]!.AsArray().Count > 0 && detail["trail"]!.AsArray().Count == 2);
        Assert.Equal(($"{incident["id"]}", "fire"), ($"{seen["incident"]!["id"]}", $"{seen["incident"]!["type"]}"));
        var note = seen["incident"]!["notes"]![0]!;
        Assert.Equal(("ann", "Two <b>trapped</b>,\nsecond floor \u2191"), ($"{note["author"]}", $"{note["text"]}"));
        Assert.Equal([43.1566, 43.2], seen["trail"]!.AsArray().Select(fix => (double)fix!["place"]!["latitude"]!));
        await bob.Dialog.HangUpAsync();
        await caller.Dialog.ExpectByeAsync();
    }

    [Fact]
    public async Task Responders_OfThePlace_ComeFromLostAndAGuestDoesNotKeepTheCall()
    {
        var police = new Party(Site, Site.Peer("police"), 1100);
        var layers = Site.Squares(
            "a.geojson",
            (Rochester, Site.Uri("psap"), "urn:service:sos"),
            (Rochester, police.Peer.Uri, "urn:emergency:service:responder.police"));
        await Site
            .Add("lost", "Lost", new { Boundaries = layers })
            .Add("psap", "Psapd", new { Lost = Site.Url("lost", "/lost") })
            .StartAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();
        var call = await api.CallOfAsync(caller);

        var responders = (await api.DoAsync($"GET {call}/responders")).AsArray();
        await api.DoAsync($"POST {call}/parties", new { target = "police", guest = true });
        await police.PickUpAsync();

        Assert.Equal([police.Peer.Uri, null, null], responders.Select(responder => (string?)responder!["uri"]));
        await police.Line.HearsAsync([400, 700]);
        await ann.Dialog.HangUpAsync();
        await Task.WhenAll(caller.Dialog.ExpectByeAsync(), police.Dialog.ExpectByeAsync());
    }

    [Fact]
    public async Task Callback_OfAnAbandonedCall_ReachesTheCallerThroughTheGatewayWithAudio()
    {
        await Site.Add("psap", "Psapd", new { Number = "(585) 555-0100" })
            .Add("esrp", "Esrp", new { DefaultRoute = Site.Uri("psap") })
            .Add("gateway", "BorderGateway", new { DefaultRoute = Site.Uri("esrp") }).StartAsync();
        var caller = Caller(400).Dial(Site.Sip("gateway"), Rochester);
        await caller.ConnectAsync();
        await caller.Dialog.HangUpAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        var abandoned = Assert.Single((await api.DoAsync("GET /callbacks")).AsArray())!["call"]!;

        await api.DoAsync($"POST /calls/{abandoned["id"]}/callback");
        await ann.PickUpAsync();
        await ann.Line.HearsAsync([], 400);
        var callback = await caller.PickUpAsync();

        await Task.WhenAll(ann.Line.HearsAsync([400]), caller.Line.HearsAsync([700]));
        Assert.Equal("psap-callback", callback["Priority"]);
        Assert.All(["From", "P-Asserted-Identity"], header => Assert.Contains("<sip:+15855550100@", callback[header]));
        Assert.Contains($"{Site.Sip("gateway")}", callback["Record-Route"]);
        Assert.Contains($"{abandoned["incidentId"]}", callback["Call-Info"]);
        Assert.Empty((await api.DoAsync("GET /callbacks")).AsArray());
    }

    [Fact]
    public async Task CrashData_ByAReferenceThatIsSlow_DoesNotDelayTheCallAndAppearsWhenItComes()
    {
        var release = new TaskCompletionSource<string?>();
        var telematics = Site.Own(new WebServer(_ => release.Task));
        var unlisted = Site.Own(new WebServer(_ => release.Task));
        await Site.Add("psap", "Psapd", new { FetchFrom = new Uri(telematics.Url).Authority }).StartAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        var caller = Caller(400).Dial(
            Site.Sip("psap"), Rochester, headers: $"Call-Info: <{telematics.Url}/1>;purpose=info, <{unlisted.Url}/2>");
        await ann.PickUpAsync();
        await caller.ConnectAsync();

        release.SetResult("""
            <v:VehicularEmergencyIncident xmlns:v="http://www.comcare.org/schemas/vei">
              <AutomatedIncidentData><VehicleData><LicensePlateNum>DEMO 1</LicensePlateNum></VehicleData></AutomatedIncidentData>
            </v:VehicularEmergencyIncident>
            """);

        var call = await api.CallOfAsync(caller);
        var data = (await api.UntilAsync(call, detail => detail["data"]!.AsArray().Count == 2))["data"]![1]!;
        Assert.Equal(
            "Vehicle crash: License plate num DEMO 1",
            $"{data["title"]}: {data["fields"]![0]!["label"]} {data["fields"]![0]!["value"]}");
        Assert.Empty(unlisted.Requests);
    }

    [CorpusFact]
    public async Task Eido_BehindTheLinkThatInviteesGet_MeetsNenasSchema()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        var link = (await ann.PickUpAsync()).Find("<([^>]+)>;purpose=emergency-eido");
        var call = await api.CallOfAsync(caller);
        await api.DoAsync($"PUT {call}/notes", new { text = "Smoke" });
        await api.DoAsync($"PATCH {call}/incident", new { type = "fire", place = new { latitude = 43.1, longitude = -77.6 } });

        var eido = await Site.Client.GetStringAsync(link);

        const string Validate = """
            import json, sys, yaml, jsonschema
            schemas = yaml.safe_load(open(sys.argv[1]))["components"]["schemas"]
            def plain(node):  # Inlines references. Those to NIEM, which is not in the corpus, are to types that we do not write.
                if not isinstance(node, dict): return [plain(item) for item in node] if isinstance(node, list) else node
                if isinstance(node.get("$ref"), str): return plain(schemas.get(node["$ref"].split("/")[-1], {}))
                return {k: plain(v) for k, v in node.items()}
            def plain_counts(node):  # The schema gives some of its minItems as text.
                if isinstance(node, dict):
                    return {k: int(str(v).strip(",")) if k == "minItems" else plain_counts(v) for k, v in node.items()}
                return [plain_counts(item) for item in node] if isinstance(node, list) else node
            schema = plain_counts(plain(schemas["EmergencyIncidentDataObjectType"]))
            jsonschema.Draft4Validator(schema).validate(json.load(open(sys.argv[2])))
            """;
        async Task<int> ValidateAsync(string json) => Site.Own(await ChildProcess.RunAsync(
            "/usr/bin/python3", "-c", Validate,
            Corpus.PathOf("schemas/nena/eido.yaml"), Site.Files.Write("eido.json", json))).ExitCode;
        Assert.Equal((0, 1), (await ValidateAsync(eido), await ValidateAsync(eido.Replace("notesActionComments", "other"))));
        Assert.Equal(2, JsonNode.Parse(eido)!["locationComponent"]!.AsArray().Count);
        Assert.Equal(404, (int)(await Site.Client.GetAsync(link[..^1])).StatusCode);
    }
}
