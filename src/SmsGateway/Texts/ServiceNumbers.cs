using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.SmsGateway.Texts;

/// <summary>Tells the texts of each <see cref="ServiceNumber"/> from emergency texts.</summary>
internal sealed class ServiceNumbers(IReadOnlyList<ServiceNumber> numbers, NumberingPlan numbering)
{
    /// <summary>
    /// The texter to store for a new text: a service's correspondent if they texted its number, otherwise unchanged.
    /// </summary>
    public Texter Sort(Texter texter) =>
        texter.OwnUri is null && DialledBy(texter) is { } service
            ? service.Correspondent(texter.Address, texter.Network)
            : texter;

    /// <summary>The service whose correspondent this is; null for an emergency texter.</summary>
    public ServiceNumber? ServiceOf(Texter texter) => Sort(texter) == texter && texter.OwnUri is null ? DialledBy(texter) : null;

    /// <summary>The phone that a MESSAGE is for, if it is from a service's number.</summary>
    public Texter? AddresseeOf(ServerTransaction message) =>
        Find(numbering.NumberOf(message.Request.From.Uri)) is { } service
        && service.Senders.Any(network => network.Contains(message.Source.Address))
        && numbering.NumberOf(message.Request.Uri) is { } phone
            ? service.Correspondent(phone)
            : null;

    private ServiceNumber? DialledBy(Texter texter) => numbers.Count == 0 ? null : Find(numbering.ToE164(texter.Dialled));

    private ServiceNumber? Find(string? number) => numbers.FirstOrDefault(service => service.Number == number);
}
