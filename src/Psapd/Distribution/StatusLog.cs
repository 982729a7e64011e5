using Ng911.Platform.Storage;
using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Distribution;

/// <summary>Logs call-takers' statuses, and keeps who is away across a restart.</summary>
internal sealed class StatusLog(Store store, WriteQueue writes)
{
    public void Add(string account, CallTakerStatus status, DateTimeOffset at) => writes.Add(
        "INSERT INTO call_taker_statuses (id, account, at, status) VALUES (@id, @account, @at, @status) ON CONFLICT DO NOTHING",
        new { id = Tokens.New(), account, at = at.ToUnixTimeMilliseconds(), status = Words.Of(status) });

    public void SetAway(string account, bool isAway) => writes.Add(
        "INSERT INTO call_takers_away (account, away) VALUES (@account, @away) ON CONFLICT (account) DO UPDATE SET away = @away",
        new { account, away = isAway ? 1 : 0 });

    public async Task<Dictionary<string, bool>> LoadAwayAsync() =>
        (await store.QueryAsync<(string Account, long Away)>("SELECT account, away FROM call_takers_away"))
        .ToDictionary(row => row.Account, row => row.Away == 1);
}
