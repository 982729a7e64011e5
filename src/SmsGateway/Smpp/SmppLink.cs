using Microsoft.Extensions.Logging;
using Ng911.SmsGateway.Replies;
using Ng911.SmsGateway.Sms;

namespace Ng911.SmsGateway.Smpp;

/// <summary>The gateway as an SMSC's transceiver (SMPP 3.4 §2.2).</summary>
internal sealed class SmppLink(
    SmppOptions options, SmppInbox inbox, TextMetrics metrics, TimeProvider time, ILogger<SmppLink> logger)
    : Link(SmppOptions.NetworkName, options.Server, metrics, time, logger), ITextNetwork
{
    private const byte InterfaceVersion = 0x34;
    private static readonly TimeSpan ThrottledPause = TimeSpan.FromSeconds(1);

    private readonly SubmitThrottle _throttle = new(TimeSpan.FromSeconds(1.0 / options.SubmitsPerSecond), time);
    private volatile SmppSession? _bound;
    private int _reference = Random.Shared.Next();

    public async Task<SendResult> SendAsync(Reply reply, CancellationToken cancellation)
    {
        var parts = UserData.Of(reply.Text, options.Alphabet, (byte)Interlocked.Increment(ref _reference));
        if (parts.Count > byte.MaxValue)
        {
            return new SendResult(413, "The text is too long for SMS");
        }

        var (from, to) = (SmeAddress.Parse(reply.To.Dialled), SmeAddress.Parse(reply.To.Address));
        foreach (var part in parts)
        {
            var response = await SubmitAsync(new ShortMessage(from, to, part), reply.Receipt, cancellation);
            if (response.Status != Status.Ok)
            {
                return SmppFaults.OfSubmission(response.Status);
            }
        }

        return SendResult.Taken;
    }

    protected override async Task ServeAsync(Stream connection, CancellationToken stopping)
    {
        using var session = new SmppSession(connection, Time);
        try
        {
            await RunTogetherAsync(
                stopping, session.ReadAsync, token => StayBoundAsync(session, token), token => inbox.ServeAsync(session, token));
        }
        finally
        {
            _bound = null;
        }
    }

    private async Task StayBoundAsync(SmppSession session, CancellationToken cancellation)
    {
        byte[] bind =
        [
            .. Pdu.Text(options.SystemId), .. Pdu.Text(options.Password), .. Pdu.Text(options.SystemType), InterfaceVersion,
            .. new SmeAddress(0, 0, "").ToBytes(), // Whatever addresses the SMSC has for us.
        ];
        var response = await session.RequestAsync(Command.BindTransceiver, bind, cancellation)
            .WaitAsync(ResponseTimeout, Time, cancellation);
        if (response.Status != Status.Ok)
        {
            throw new IOException($"The SMSC refused the bind with status 0x{(uint)response.Status:X2}.");
        }

        _bound = session;
        MarkUp();
        while (true)
        {
            await Task.Delay(options.EnquireLink, Time, cancellation);
            await session.RequestAsync(Command.EnquireLink, [], cancellation).WaitAsync(ResponseTimeout, Time, cancellation);
        }
    }

    private async Task<Pdu> SubmitAsync(ShortMessage message, string? receipt, CancellationToken cancellation)
    {
        while (true)
        {
            await _throttle.WaitAsync(cancellation);
            var session = _bound ?? throw new IOException("The SMSC is not bound.");
            var submission = session.RequestAsync(Command.SubmitSm, message.ToSubmission(receipt is not null), cancellation);
            await inbox.AwaitReceiptAsync(submission, receipt);
            if (await submission is { Status: not (Status.Throttled or Status.QueueFull) } response)
            {
                return response;
            }

            _throttle.Hold(ThrottledPause);
        }
    }
}
