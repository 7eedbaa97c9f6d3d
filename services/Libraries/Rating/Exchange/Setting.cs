namespace Ratebook.Rating.Exchange;

/// <summary>A name that a section of a rate table may hold, as a rule once, and what reads its row.</summary>
internal sealed record Setting(string Name, Action<RateLine> Read, bool Repeats = false)
{
    /// <summary>Hands each row of a section to the setting that it names.</summary>
    public static void ReadAll(IEnumerable<RateLine> lines, IReadOnlyList<Setting> settings)
    {
        var seen = new HashSet<string>();
        foreach (var line in lines)
        {
            var name = Keyword.Of(line.Name);
            var setting = settings.FirstOrDefault(candidate => Keyword.Of(candidate.Name) == name);
            if (setting is null)
            {
                var knownNames = settings.Select(known => known.Name);
                throw line.Unknown($"a name in the section '{line.SectionKeyword}'", line.Name, knownNames);
            }

            if (!seen.Add(name) && !setting.Repeats)
            {
                throw line.Refuse($"'{name}' is there twice");
            }

            setting.Read(line);
        }
    }
}
