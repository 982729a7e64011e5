using System.Collections.Concurrent;
using System.CommandLine;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Ng911.Caller;
using Ng911.Emergency;
using Ng911.Media;
using Ng911.Platform;

namespace Ng911.Cli.Commands;

internal static class CallCommand
{
    private static readonly Option<string> Audio = Options.Text(
        "--audio", "FILE.wav", "Play this once answered, instead of a tone.");
    private static readonly Option<string> Keys = Options.Text(
        "--dtmf", "KEYS", "Press these once answered; a comma waits a second.");
    private static readonly Option<string> Typing = Options.Text("--rtt", "TEXT", "Offer real-time text, and type this.");
    private static readonly Option<string> Crash = Options.Text(
        "--crash", "FILE", "Call as a crashed car does, with this VEDS document.");
    private static readonly Option<string> Record = Options.Text("--record", "FILE.wav", "Keep what is heard.");
    private static readonly Option<double> Callback = Options.Number(
        "--callback", 0, "Afterwards, wait so many seconds to be called back.");

    public static Command Call()
    {
        var command = CallerOptions.AddTo(
            new("call", "Place an emergency call. Exits 0 if it is answered.") { Audio, Keys, Typing, Crash, Record, Callback });
        command.SetAction((parsed, hangUp) =>
        {
            var plan = Completed(CallerOptions.PlanIn(parsed), parsed);
            return ReportAsync(parsed, "The call was not answered", async tell =>
            {
                try
                {
                    return await new EmergencyCall(plan, TimeProvider.System, tell).PlaceAsync(hangUp);
                }
                catch (Exception error) when (plan.RecordTo is not null && error is IOException or UnauthorizedAccessException)
                {
                    throw new InputException($"--record {plan.RecordTo} cannot be written: {error.Message}", error);
                }
            });
        });
        return command;
    }

    public static Command Text()
    {
        var texts = new Argument<string[]>("TEXT") { Description = "Each is one message. With none, each line of the input is." };
        var command = CallerOptions.AddTo(
            new("text", "Text an emergency service, and print the replies. Exits 0 if all are taken.") { texts });
        command.SetAction((parsed, stop) => ReportAsync(parsed, "The text was not taken", tell =>
            new EmergencyText(CallerOptions.PlanIn(parsed), TimeProvider.System, tell)
                .SendAsync(parsed.GetValue(texts) is [_, ..] given ? given.ToAsyncEnumerable() : InputLinesAsync(stop), stop)));
        return command;
    }

    private static async IAsyncEnumerable<string> InputLinesAsync([EnumeratorCancellation] CancellationToken stop)
    {
        while (await Task.Run(Console.ReadLine).WaitAsync(stop) is { } line)
        {
            if (line.Trim().Length > 0)
            {
                yield return line;
            }
        }
    }

    private static CallPlan Completed(CallPlan plan, ParseResult parsed) => plan with
    {
        Audio = parsed.GetValue(Audio) is not { } wav ? null
            : Sound.TryReadWav(BytesOf(wav), out var sound, out var fault) ? sound
            : throw new InputException($"--audio {wav}: {fault}"),
        Keys = (parsed.GetValue(Keys) ?? "").ToUpperInvariant() is var keys && keys.All("0123456789*#ABCD,".Contains)
            ? keys
            : throw new InputException("--dtmf takes 0 to 9, *, #, A to D and commas."),
        Typing = parsed.GetValue(Typing),
        CrashData = parsed.GetValue(Crash) is { } crash ? BytesOf(crash) : null,
        Service = parsed.GetValue(Crash) is not null && parsed.GetResult(Options.Urn)?.Implicit != false
            ? ServiceUrn.Read("urn:service:sos.ecall.automatic")!
            : plan.Service,

        // The extension is required, so that a typo cannot overwrite another kind of file.
        RecordTo = parsed.GetValue(Record) is var path && path?.EndsWith(".wav", StringComparison.OrdinalIgnoreCase) is false
            ? throw new InputException($"--record {path} must name a .wav file.")
            : path,
        CallbackWait = Options.SecondsIn(parsed, Callback),
    };

    private static byte[] BytesOf(string path)
    {
        try
        {
            return File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path} cannot be read: {error.Message}", error);
        }
    }

    private static async Task<int> ReportAsync(ParseResult parsed, string failure, Func<Action<CallStep>, Task<CallReport>> run)
    {
        var (steps, asJson) = (new ConcurrentQueue<CallStep>(), parsed.GetValue(Options.Json));
        var report = await run(asJson ? steps.Enqueue : Print);
        if (asJson)
        {
            var timed = steps.Select(step => new { milliseconds = Math.Round(step.At.TotalMilliseconds, 1), step.Text });
            var summary = new { report.Status, report.Reason, report.HeardAudio, report.WasCalledBack, steps = timed };
            Console.WriteLine(JsonSerializer.Serialize(summary, JsonSerializerOptions.Web));
        }

        return report.WasAnswered ? 0 : throw new InputException($"{failure}: {report.Status} {report.Reason}");
    }

    private static void Print(CallStep step) =>
        Console.WriteLine(Printable.Of($"{step.At.TotalMilliseconds,8:0.0} ms  {step.Text}"));
}
