using Ng911.Emergency;
using Ng911.Location;
using Ng911.Sip;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Tests;

public class ConversationTests
{
    private static readonly RoutingOptions Options = new("sms.example.org", SipUri.Parse("sip:esrp@127.0.0.1"));
    private static readonly Texter Ana = Texter.OfNumber("webhook", "+12125550142", "911", NumberingPlan.UnitedStates);
    private static readonly Place Measured = new() { Shape = new PointShape(new(1, 1)) };
    private static readonly Place Typed = new() { Shape = new PointShape(new(2, 2)) };

    private readonly Conversation _located = Conversation.Including(At(0) with { Body = null, Place = Measured }, null, Options);

    [Theory]
    [InlineData(14, true)]
    [InlineData(15, false)]
    public void Including_ALaterText_KeepsThePlaceAndIdentifiersUntilTheTimeout(int minute, bool isKept)
    {
        var later = Conversation.Including(At(minute), _located, Options);
        Assert.Equal((isKept, isKept), (later.Identifiers == _located.Identifiers, later.Place == Measured));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, true)]
    public void Including_CoordinatesAfterAHandsetsFix_TakesThemOnceTheFixIsOld(int minute, bool isTaken)
    {
        var later = Conversation.Including(At(minute) with { Place = Typed }, _located, Options);
        Assert.Equal(isTaken ? Typed : Measured, later.Place);
    }

    [Fact]
    public void Including_TheSameTextAfterARestart_ChangesNothing()
    {
        var once = Conversation.Including(At(60), _located, Options);
        Assert.Equal(once, Conversation.Including(At(60), once, Options));
    }

    private static QueuedText At(int minute) => new("id", Ana, DateTimeOffset.UnixEpoch.AddMinutes(minute)) { Body = "help" };
}
