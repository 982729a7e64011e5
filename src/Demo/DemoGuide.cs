namespace Ng911.Demo;

/// <summary>Tells a newcomer what to try next.</summary>
internal static class DemoGuide
{
    public static void Print(DemoNetwork network, string signInLink, string rescueLink)
    {
        var gateway = $"127.0.0.1:{network.SipOf(DemoNetwork.Gateway).Port}";
        var psap = DemoPlaces.Monroe;
        var credentials = network.CredentialsOf(DemoNetwork.Visitor);

        // Only the checkout's script starts us by way of dotnet.
        var command = Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet" ? "./ng911" : "ng911";
        Console.WriteLine($"""

            The network stays up until you press Ctrl-C. Its configuration is {network.ConfigPath}

            Open the console of {psap.Name}, where you can place a test call or text and answer it:
              {signInLink}
              (or sign in there as {DemoNetwork.Visitor}, with the password {credentials.Password})

            Place a call:
              {command} call --at 47.6062,-122.3321 --proxy {gateway}
              (cd '{Path.Combine(AppContext.BaseDirectory, "sipp")}' &&
                sipp {gateway} -sf located-call.xml -key lat 44.9537 -key lon -93.09 -i 127.0.0.1 -m 1 -d 5000)
              or dial 911 on a softphone whose proxy is {gateway}

            Take the calls of {psap.Name} on a softphone, in place of its robots:
              server 127.0.0.1:{network.SipOf(psap.Service).Port}, user {DemoNetwork.Visitor}, password {credentials.SipPassword}

            Incidents that you hand to search and rescue appear here ({command} demo --search plays a whole search):
              {rescueLink}

            Metrics: {network.HttpOf(DemoPlaces.East)}/metrics
            County and state outlines: US Census Bureau, by way of the npm package us-atlas.

            """);
    }
}
