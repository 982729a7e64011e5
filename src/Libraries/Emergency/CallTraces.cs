using System.Diagnostics;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Carries a W3C trace context from hop to hop in a <c>Traceparent</c> header, the latest hop's on top.</summary>
public static class CallTraces
{
    private const string HeaderName = "Traceparent";

    /// <summary>A span for a request that came in; null when nothing collects traces.</summary>
    public static Activity? Continue(ActivitySource traces, string name, SipRequest request)
    {
        // The loop may be running on a thread that was tracing another call.
        Activity.Current = null;
        return traces.HasListeners()
            ? traces.StartActivity(
                name,
                ActivityKind.Server,
                ActivityContext.TryParse(request.Headers[HeaderName], null, isRemote: true, out var parent) ? parent : default)
            : null;
    }

    public static void PassOn(Activity? span, SipRequest request)
    {
        if (span?.Id is { } context)
        {
            request.Headers.Push(HeaderName, context);
        }
    }
}
