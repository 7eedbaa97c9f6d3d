using Ratebook.Core;

namespace Ratebook.Host.Terminal;

/// <summary>Tells standard error what long work is doing. Work that ends within a second says nothing.</summary>
internal sealed class Progress : IProgress<long>, IDisposable
{
    private readonly Timer timer;
    private readonly long started = Environment.TickCount64;
    private volatile string stage = "";
    private volatile string detail = "";
    private string shown = "";

    public Progress() => timer = new Timer(_ => Show(), null, 1000, 1000);

    public void Stage(string text) => (stage, detail) = (text, "");

    public void Detail(string text) => detail = text;

    /// <summary>Rows read so far.</summary>
    public void Report(long value) => Detail(Wording.Count(value, "row"));

    public void Dispose() => timer.Dispose();

    private void Show()
    {
        var line = detail.Length == 0 ? stage : $"{stage}: {detail}";
        if (Interlocked.Exchange(ref shown, line) != line)
        {
            Output.Note($"[{(Environment.TickCount64 - started) / 1000} s] {line}");
        }
    }
}
