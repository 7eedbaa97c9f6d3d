using System.Diagnostics;

namespace Ratebook.Testing;

internal static class Signals
{
    /// <summary>Sends a signal, such as STOP, to processes that the tests started.</summary>
    public static void Send(string signal, params int[] processIds)
    {
        string[] arguments = ["-c", $"kill -{signal} \"$@\" 2>/dev/null", "kill", .. processIds.Select(id => $"{id}")];
        using var kill = Process.Start(Needs.Program("sh"), arguments);
        kill.WaitForExit();
    }
}
