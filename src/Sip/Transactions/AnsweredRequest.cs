using System.Net;

namespace Ng911.Sip;

/// <summary>
/// A server transaction in its last state: Accepted for an INVITE (timer L), Completed for any other (timer J).
/// </summary>
/// <param name="Response">What a copy of the request gets. An accepted INVITE's is absorbed (RFC 6026 §7.1).</param>
/// <param name="Tag">Of our own responses, if there were any.</param>
internal readonly record struct AnsweredRequest(IPAddress Source, ResponsePath Path, byte[]? Response, string? Tag)
{
    public void Repeat()
    {
        if (Response is not null)
        {
            Path.Send(Response);
        }
    }
}
