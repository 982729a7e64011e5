namespace Ng911.Support;

/// <summary>Writes policies in NENA's JSON. In every part, ' stands for ".</summary>
public static class Rules
{
    public static string SetOf(params string[] policies) => $"[{string.Join(',', policies)}]".Replace('\'', '"');

    /// <summary>The rules are given priorities in their order, and the ids r1, r2 and so on.</summary>
    public static string Policy(string head, params string[] rules) => $"{{{head},'policyOwner':'county.example','policyRules':["
        + string.Join(',', rules.Select((rule, index) => $"{{'id':'r{index + 1}','priority':{100 - index},{rule}}}")) + "]}";

    public static string Origination(params string[] rules) => Policy("'policyType':'OriginationRoutePolicy'", rules);

    public static string NextHop(string queue, params string[] rules) =>
        Policy($"'policyType':'NormalNextHopRoutePolicy','policyQueueName':'{queue}'", rules);

    public static string When(string type, string members) => $"'conditions':[{{'conditionType':'{type}Condition',{members}}}],";

    public static string Do(string type, string members = "'description':''") =>
        $"'actions':[{{'actionType':'{type}Action',{members}}}]";

    public static string RouteTo(string uri, string more = "") => Do("Route", $"'recipientUri':'{uri}'{more}");
}
