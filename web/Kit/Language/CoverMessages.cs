using System.Text.RegularExpressions;

namespace Ratebook.Web.Kit.Language;

/// <summary>A message about one cover starts with its name, as in "Cover 'glass': …".</summary>
internal static partial class CoverMessages
{
    /// <summary>The cover that a message or its key is about; null if there is none.</summary>
    public static string? CoverOf(string? message, string? key = null)
    {
        if (key?.Split('.') is ["covers", var named, ..])
        {
            return named;
        }

        return Prefix().Match(message ?? "") is { Success: true } found ? found.Groups["cover"].Value : null;
    }

    /// <summary>Does some work for a cover, and names the cover in a refusal as the services do.</summary>
    public static T Within<T>(string cover, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException refusal) when (cover != "")
        {
            throw new InputException($"Cover '{cover}': {refusal.Message}", refusal.Field);
        }
    }

    [GeneratedRegex("^Cover '(?<cover>[^']+)': ")]
    private static partial Regex Prefix();
}
