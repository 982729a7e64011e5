using Ng911.Emergency;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Tests;

public class IntakeTests
{
    private static readonly Texter Ana = Texter.OfNumber("webhook", "212-555-0142", "911", NumberingPlan.UnitedStates);

    [Theory]
    [InlineData("emer help", "help")]
    [InlineData(" EMER: help", "help")]
    [InlineData("emergency here", "emergency here")]
    [InlineData("emer", "emer")]
    [InlineData("", "[empty message]")]
    [InlineData("a\0b", "ab")]
    [InlineData("A\"ML=1;lt=+54.7;lg=-0.1;pm=G", null)]
    public void Read_AText_QueuesWhatTheCallTakerShouldSee(string text, string? body) =>
        Assert.Equal(body, Assert.Single(Read(new IncomingText(Ana, text))).Body);

    [Fact]
    public void Read_ALocationReportWithoutAFix_QueuesNothing() => Assert.Empty(Read(new IncomingText(Ana, "A\"ML=1;pm=N")));

    [Fact]
    public void Read_TheSameWordsTwice_AreTwoTexts() =>
        Assert.NotEqual(Read(new IncomingText(Ana, "help"))[0].Id, Read(new IncomingText(Ana, "help"))[0].Id);

    [Fact]
    public void Read_ATextTooLongForOneMessage_QueuesAllOfIt()
    {
        var text = "a" + string.Concat(Enumerable.Repeat("🔥", 20_000));
        var queued = Read(new IncomingText(Ana, text));
        Assert.Equal(text, string.Concat(queued.Select(piece => piece.Body)));
        Assert.Equal(3, queued.DistinctBy(piece => piece.Id).Count());
    }

    private static IReadOnlyList<QueuedText> Read(IncomingText incoming) =>
        Intake.Read(incoming, "emer", DateTimeOffset.UnixEpoch);
}
