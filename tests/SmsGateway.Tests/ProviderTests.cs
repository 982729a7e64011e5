using System.Text;
using System.Xml.Linq;
using Ng911.SmsGateway.Webhook;
using Ng911.SmsGateway.Xmpp;

namespace Ng911.SmsGateway.Tests;

public class ProviderTests
{
    private static readonly Form Posted = Form.Read("From=%2B12125550142&Body=help"u8.ToArray());

    [Theory]
    [InlineData("https://t.example.org/sms", "https://t.example.org/sms?token=a", true)]
    [InlineData("https://t.example.org/sms", "https://t.example.org:443/sms?token=a", true)]
    [InlineData("https://t.example.org:8443/sms", "https://t.example.org/sms?token=a", true)]
    [InlineData("https://t.example.org:8443/sms", "https://t.example.org:8443/sms?token=a", true)]
    [InlineData("https://ann:secret@t.example.org/sms/", "https://t.example.org/sms/?token=a", true)]
    [InlineData("https://t.example.org:8443/sms", "https://t.example.org:9443/sms?token=a", false)]
    [InlineData("https://t.example.org/sms", "https://other.example.org/sms?token=a", false)]
    [InlineData("https://t.example.org/sms", "https://t.example.org/sms?token=b", false)]
    public void Signature_OverOurUrlWithOrWithoutItsPort_IsValid(string configured, string signedUrl, bool isValid)
    {
        var signature = TwilioSignature.Of("key", signedUrl, Posted);
        Assert.Equal(isValid, TwilioSignature.IsValid(signature, "key", new(configured), "?token=a", Posted));
    }

    [Theory]
    [InlineData(400, """{"code":21610,"message":"to +12125550142","status":400}""", 500, "opted out")]
    [InlineData(429, """{"code":20429}""", 503, "Send it again")]
    [InlineData(400, """{"code":99999}""", 500, "Twilio error 99999")]
    [InlineData(502, "<html>", 503, "HTTP 502")]
    public void Refusal_ByTwilio_IsPutInWordsWithoutTheNumber(int http, string body, int sip, string words)
    {
        var result = ProviderFaults.OfTwilio(http, body);
        Assert.Equal(sip, result.Status);
        Assert.Contains(words, result.Reason);
        Assert.DoesNotContain("555", result.Reason);
    }

    [Theory]
    [InlineData("MessageStatus=failed&ErrorCode=21610", "opted out")]
    [InlineData("MessageStatus=undelivered&ErrorCode=30003", "no signal")]
    [InlineData("status=16", "rejected")]
    [InlineData("MessageStatus=delivered", null)]
    public void Report_OfAFailure_IsPutInWords(string form, string? words)
    {
        var fault = ProviderFaults.InReport(Form.Read(Encoding.ASCII.GetBytes(form)));
        Assert.True(words is null ? fault is null : fault?.Contains(words) == true, fault);
    }

    [Theory]
    [InlineData("<subject>Fire</subject><body>2nd floor</body>", "Fire\n2nd floor")]
    [InlineData("<body>help</body><html xmlns='http://jabber.org/protocol/xhtml-im'><body><b>help</b></body></html>", "help")]
    [InlineData("<html xmlns='http://jabber.org/protocol/xhtml-im'><body><b>help</b></body></html>", "help")]
    [InlineData("<x xmlns='jabber:x:oob'><url>https://example.org/a.jpg</url></x>", "[attachment: https://example.org/a.jpg]")]
    public void Stanza_WithWordsOutsideItsBody_ShowsEachOnce(string content, string text) =>
        Assert.Equal(text, Stanzas.IncomingTextIn(XElement.Parse($"<message from='ana@chat.test'>{content}</message>"))!.Text);
}
