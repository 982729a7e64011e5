namespace Ng911.Psapd;

/// <summary>The roles of a PSAP's accounts. Each may do all that the one before it may.</summary>
internal static class Roles
{
    public const string CallTaker = "call-taker";
    public const string Supervisor = "supervisor";
    public const string Administrator = "administrator";

    public static readonly string[] All = [CallTaker, Supervisor, Administrator];

    public static bool Includes(string role, string needed) => Array.IndexOf(All, role) >= Array.IndexOf(All, needed);

    extension(User user)
    {
        public bool IsSupervisor => Includes(user.Account.Role, Supervisor);
    }
}
