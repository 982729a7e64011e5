namespace Ng911.Sip;

/// <summary>A message's body as parts (RFC 5621).</summary>
public static class MessageBodies
{
    private const int DeepestNesting = 8;

    /// <summary>Every part that is not itself multipart, in order. A plain body is one part.</summary>
    public static IReadOnlyList<BodyPart> Parts(this SipMessage message) => message.Body.IsEmpty ? [] : Whole(message).Leaves();

    /// <summary>Every part of a body that is not itself multipart, in order.</summary>
    public static IReadOnlyList<BodyPart> Leaves(this BodyPart body)
    {
        List<BodyPart> leaves = [];
        Collect(body, leaves, 0);
        return leaves;
    }

    /// <summary>Replaces the body. Several parts become <c>multipart/mixed</c>.</summary>
    public static void SetBody(this SipMessage message, params IReadOnlyList<BodyPart> parts)
    {
        message.Headers.RemoveAll(DescribesBody);
        var body = parts.Count > 1 ? Multipart.Join(parts) : parts.SingleOrDefault();
        message.Headers.AddRange(body?.Headers.Where(DescribesBody) ?? []);
        message.Body = body?.Content ?? default;
    }

    /// <summary>Adds a part beside whatever body is there, whose bytes stay as they are.</summary>
    public static void Attach(this SipMessage message, BodyPart part)
    {
        var whole = Whole(message);
        if (message.Body.IsEmpty)
        {
            message.SetBody(part);
        }
        else if (whole.MediaType == "multipart/mixed" && Multipart.Append(whole, part) is { } longer)
        {
            message.Body = longer;
        }
        else
        {
            message.SetBody(whole, part);
        }
    }

    // Compact header names (RFC 3261 §7.3.3) are expanded, because a MIME reader would not know them inside a multipart body.
    private static BodyPart Whole(SipMessage message) =>
        new(new HeaderList(message.Headers.Where(DescribesBody).Select(field => field.WithLongName())), message.Body);

    private static bool DescribesBody(Header field) =>
        field.Name.StartsWith("Content-", StringComparison.OrdinalIgnoreCase) && !field.Is("Content-Length");

    private static void Collect(BodyPart part, List<BodyPart> leaves, int depth)
    {
        if (depth < DeepestNesting && part.MediaType.StartsWith("multipart/", StringComparison.Ordinal)
            && Multipart.Split(part) is { Count: > 0 } parts)
        {
            foreach (var inner in parts)
            {
                Collect(inner, leaves, depth + 1);
            }
        }
        else
        {
            leaves.Add(part);
        }
    }
}
