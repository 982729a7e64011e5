using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Platform.Storage;
using Ng911.SmsGateway.Replies;
using Ng911.SmsGateway.Sms;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Smpp;

/// <summary>Takes an SMSC's texts and delivery receipts, and acknowledges each once it is on disk.</summary>
internal sealed partial class SmppInbox(
    Reassembly reassembly, Receipts receipts, SmppOptions options, RoutingOptions routing, ILogger<SmppInbox> logger)
{
    private readonly ConcurrentDictionary<Task, bool> _unrecorded = [];

    public async Task ServeAsync(SmppSession session, CancellationToken cancellation)
    {
        await foreach (var pdu in session.Messages.ReadAllAsync(cancellation))
        {
            switch (ShortMessage.Read(pdu))
            {
                case null:
                    LogUnreadable(logger, pdu.Body.Length);
                    await session.WriteAsync(pdu.Response(Status.InvalidLength));
                    break;
                case { Receipt: { } receipt }:
                    // A receipt may have to wait, and no text should wait behind it.
                    _ = AnswerAsync(session, pdu, TakeAsync(receipt));
                    break;
                case var message:
                    await AnswerAsync(session, pdu, TakeAsync(message));
                    break;
            }
        }
    }

    /// <summary>Notes the id that the SMSC gives to a submission, by which its receipt will name it.</summary>
    public async Task AwaitReceiptAsync(Task<Pdu> submission, string? receipt)
    {
        var recording = RecordAsync(submission, receipt);
        _unrecorded[recording] = true;
        await recording.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _unrecorded.TryRemove(recording, out _);
    }

    private static string AliasOf(string messageId) => $"smpp:{messageId.TrimStart('0').ToLowerInvariant()}";

    private async Task RecordAsync(Task<Pdu> submission, string? receipt)
    {
        if (await submission is { Status: Status.Ok } response && receipt is not null)
        {
            await receipts.AliasAsync(receipt, AliasOf(new FieldReader(response.Body).Text()));
        }
    }

    private Task TakeAsync(ShortMessage message)
    {
        // A national language table belongs to the GSM alphabet, whatever the SMSC's usual one is.
        var isLatin1 = message.Data.Coding == DataCoding.Default && message.Data.Shifts == default
            && options.Alphabet == Alphabet.Latin1;
        return reassembly.AddAsync(
            message.Source.AsTexter(message.Destination, routing.Numbering),
            isLatin1 ? message.Data with { Coding = DataCoding.Latin1 } : message.Data);
    }

    private async Task TakeAsync(DeliveryReceipt receipt)
    {
        if (receipt.Fault is not { } fault)
        {
            return;
        }

        // A receipt can arrive just after the submit_sm_resp that gives its id, or even before it.
        await Task.WhenAll(_unrecorded.Keys).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // Many SMSCs give an id in hexadecimal and then quote it in decimal.
        if (!await receipts.FailByAliasAsync(AliasOf(receipt.MessageId), fault)
            && ulong.TryParse(receipt.MessageId, CultureInfo.InvariantCulture, out var number))
        {
            await receipts.FailByAliasAsync(AliasOf($"{number:x}"), fault);
        }
    }

    private async Task AnswerAsync(SmppSession session, Pdu pdu, Task storing)
    {
        var status = Status.Ok;
        try
        {
            await storing;
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            LogOutage(logger, error.Message);
            status = Status.TemporaryFailure;
        }

        await session.WriteAsync(pdu.Response(status));
    }

    [LoggerMessage(LogLevel.Error, "Refused a message of {Length} octets from the SMSC, which ends before its text")]
    private static partial void LogUnreadable(ILogger logger, int length);

    [LoggerMessage(LogLevel.Error, "Asked the SMSC to deliver a message again, because it could not be stored: {Cause}")]
    private static partial void LogOutage(ILogger logger, string cause);
}
