using Ratebook.Core;
using Ratebook.Protos.Common.V1;

namespace Ratebook.Rating;

public static class Warnings
{
    public static Warning ToWarning(this Notice notice) => new() { Code = notice.Code, Message = notice.Message };

    public static void Add(this IList<Warning> warnings, IEnumerable<Notice> notices)
    {
        foreach (var notice in notices)
        {
            warnings.Add(notice.Code, notice.Message);
        }
    }

    /// <summary>Adds a warning unless the list has it already.</summary>
    public static void Add(this IList<Warning> warnings, string code, string message)
    {
        var warning = new Warning { Code = code, Message = message };
        if (!warnings.Contains(warning))
        {
            warnings.Add(warning);
        }
    }
}
