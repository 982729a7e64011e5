using System.Text;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ng911.EndToEnd.Tests;

public class TextTests(Chromium chromium) : ConsoleTest(chromium)
{
    private const string Plain = "Content-Type: text/plain";

    [Fact]
    public async Task Msrp_TextAndAPictureAreShown_RepliesGoBackAndReleaseEndsTheSession()
    {
        await Site.Add("psap", "Psapd", new { RingTimeout = "00:01:00" }).StartAsync();
        var page = await SignInAsync("ann");
        await page.Button("Headset off").ClickAsync();
        await page.GetByText("Available").First.WaitForAsync();
        var picture = Site.Files.PathOf("picture.jpg");
        await ChildProcess.OutputOfAsync("ffmpeg", "-f", "lavfi", "-i", "testsrc=size=640x480", "-frames:v", "1", picture);
        var jpeg = Encoding.Latin1.GetString(await File.ReadAllBytesAsync(picture));
        var carrier = await Site.Own(new MsrpClient(Site.Peer("+12025550101"))).OpenAsync(Site.Sip("psap"));

        var cpim = "From: <tel:+12025550101>\r\nTo: <urn:service:sos>\r\n\r\nContent-Type: text/plain\r\n\r\n<b>Help</b>";
        Assert.Equal("200", await carrier.SendAsync("m1", "message/cpim", cpim, more: "Success-Report: yes\r\n"));
        Assert.Contains("Status: 000 200", await carrier.TakeAsync(@"\w+ REPORT"));
        await carrier.SendAsync("m2", "image/jpeg", jpeg[5000..], from: 5001);
        await carrier.SendAsync("m2", "image/jpeg", jpeg[..5000], flag: '+');
        await page.ShortcutAsync("Answer", "KeyA");
        var log = page.GetByRole(AriaRole.Log);
        await log.ShowsAsync("<b>Help</b>");
        await page.Button("Show the picture").ClickAsync();
        await Expect(log.GetByRole(AriaRole.Img)).ToHaveJSPropertyAsync("naturalWidth", 640);

        await page.Button("Is anyone hurt?").ClickAsync();
        Assert.Matches(@"(?s)Content-Type: message/cpim.*\r\n\r\nIs anyone hurt\?\r\n", await carrier.ReceiveAsync(408));
        await log.ShowsAsync("Not delivered");
        await Chromium.AssertAccessibleAsync(page);

        await page.Button("Release").ClickAsync();
        await page.Region("Open call").ShowsAsync("Completed");
        await carrier.SendAsync("m3", "text/plain", "Wait, he is back");
        Assert.Contains("has ended this conversation", await carrier.ReceiveAsync());
        await page.Button("Answer").ClickAsync();
        await log.ShowsAsync("Wait, he is back");

        await page.Button("Release").ClickAsync();
        await carrier.ReceiveAsync();
        await carrier.Dialog.ExpectByeAsync();
    }

    [Fact]
    public async Task SecondTexter_DoesNotTakeTheScreen_AndAHalfTypedReplyOutlastsALookAtThem()
    {
        await Site.Add("psap", "Psapd", new { RingTimeout = "00:01:00" }).StartAsync();
        var (phone, _) = await SeatAsync("ann", 700);
        phone.Peer.Intercept = wire => wire.Method == "MESSAGE" && wire.Reply(200) is not null;
        var page = await SignInAsync("ann");
        var (first, second) = (Site.Peer("+12025550101"), Site.Peer("+12025550102"));
        await first.AskAsync(Site.Sip("psap"), first.Build("MESSAGE", "urn:service:sos", [Plain], "from the first"));
        await page.GetByLabel("Reply", new() { Exact = true }).FillAsync("Stay where");

        await second.AskAsync(Site.Sip("psap"), second.Build("MESSAGE", "urn:service:sos", [Plain], "from the second"));
        await page.Region("In progress").ShowsAsync("555-0102");
        await page.Region("Open call").ShowsAsync("555-0101");
        await page.Region("In progress").GetByText("555-0102").ClickAsync();
        await page.GetByRole(AriaRole.Log).ShowsAsync("from the second");
        await Expect(page.GetByLabel("Reply", new() { Exact = true })).ToHaveValueAsync("");
        await page.Region("In progress").GetByText("555-0101").ClickAsync();
        await page.GetByRole(AriaRole.Log).ShowsAsync("from the first");
        await page.Button("Send").ClickAsync();

        Assert.Equal("Stay where", (await first.RequestAsync("MESSAGE")).Body);
        await Expect(page.Region("In progress").GetByText("1 unanswered")).ToHaveCountAsync(1);
    }
}
