using Microsoft.AspNetCore.Components.Forms;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Models;

public partial class ModelsPage
{
    private Attempt loading = null!;
    private Attempt saving = null!;
    private FormState form = null!;
    private IReadOnlyList<Portfolio>? portfolios;
    private IReadOnlyList<TariffVersion> versions = [];
    private Complements complements = new([], null);
    private SpecDraft? draft;
    private Job? running;
    private FitResult? result;
    private string? notice;
    private Task lateDrawing = Task.CompletedTask;

    // What the edits are measured against and kept under: a fit, a version or a portfolio, and its form as JSON.
    private string startId = "";
    private string unedited = "";
    private Protos.Spec.V1.Spec? fittedSpec;

    [Inject]
    private UnfittedEdits Edits { get; set; } = null!;

    private bool IsChanged => draft is not null && UnfittedEdits.Snapshot(draft) != unedited;

    private IEnumerable<TariffVersion> Fitted => versions.Where(version => version.PortfolioId != "");

    private FieldLinks Links =>
        new(draft?.PortfolioId ?? "", (key, cover) =>
            Address.With(("field", key), ("cover", cover ?? Address["cover"] ?? ""))
        );

    private string? Lead =>
        result switch
        {
            { IsUnsaved: true, Job: { } job } => $"The fit “{job.Title}”, not saved yet",
            not null => versions.FirstOrDefault(version => version.TariffId == result.Id)?.Title(),
            _ => null,
        };

    protected override Task OnInitializedAsync()
    {
        loading = NewAttempt();
        saving = NewAttempt();
        form = NewForm();
        return LoadAsync();
    }

    private async Task LoadAsync()
    {
        ModelStart? start = null;
        if (await loading.RunAsync(async cancel => start = await OpenAsync(cancel)) && start?.Job is { } job)
        {
            await form.RunAsync(cancel => FollowAsync(job, cancel));
            ShowRefusedCover();
        }
    }

    private async Task<ModelStart?> OpenAsync(CancellationToken cancel)
    {
        InputException.Unless(May(Role.Actuary), "Fitting models needs the role actuary.");
        versions = await Services.VersionChoicesAsync(cancel);
        portfolios = await Services.PortfolioChoicesAsync(cancel);
        if (await FindStartAsync(cancel) is not { } start)
        {
            return null;
        }

        startId = start.Id;
        complements = new Complements(versions, start.Complement);
        unedited = UnfittedEdits.Snapshot(start.Draft);
        fittedSpec = start is { Result: null, Job: null } ? null : SpecFile.WithItsTables(start.Draft.ToSpec());
        var edited = await Edits.FindAsync(startId, start.Draft, cancel);
        edited?.Attach(await Services.PortfolioAsync(edited.PortfolioId, cancel));
        draft = edited ?? start.Draft;
        result = start.Result;
        running = start.Job;
        notice = edited is null ? null : "Your changes that are not fitted yet have been kept.";

        // A version may be opened on another portfolio. The latest work on a portfolio takes any roles confirmed since.
        var isLatestWork = Address["tariff"] is null && Address["job"] is null;
        var wanted = Address["portfolio"] ?? draft.PortfolioId;
        var isOnOtherData = wanted != draft.PortfolioId || (result is not null && result.PortfolioId != wanted);
        if (edited is null && (isOnOtherData || (isLatestWork && !draft.HasRolesOfItsPortfolio())))
        {
            await MoveAsync(draft, wanted, cancel);
        }

        return start;
    }

    private async Task<ModelStart?> FindStartAsync(CancellationToken cancel)
    {
        if (Address["tariff"] is { } tariffId)
        {
            return await ModelStart.OfVersionAsync(Services, tariffId, job: null, cancel);
        }

        if (Address["job"] is { } jobId)
        {
            return await ModelStart.OfJobAsync(Services, jobId, cancel);
        }

        if ((Address["portfolio"] ?? (portfolios is [var newest, ..] ? newest.Id : null)) is not { } portfolioId)
        {
            return null;
        }

        if (Address["start"] != "new")
        {
            return await ModelStart.OfPortfolioAsync(Services, portfolioId, versions, cancel);
        }

        var portfolio = await Services.PortfolioAsync(portfolioId, cancel);
        return new ModelStart(portfolioId, portfolio.Spec.ToDraft(portfolio));
    }

    private void KeepEdits() => Edits.Keep(startId, IsChanged ? draft : null);

    private async Task DiscardAsync()
    {
        if (
            await Ask.ConfirmAsync(
                "Discard your changes?",
                "Discard",
                "The model goes back to how it was opened or last fitted."
            )
        )
        {
            Edits.Keep(startId, null);
            form.Fail(null);
            await LoadAsync();
        }
    }

    private void StartFrom(string tariffId)
    {
        var start = tariffId == "" ? ("start", "new") : ("tariff", tariffId);
        Address.Go(Address.Of("models", start, ("portfolio", draft?.PortfolioId)));
    }

    private async Task MoveToAsync(string portfolioId)
    {
        if (draft is { } moved)
        {
            await saving.RunAsync(cancel => MoveAsync(moved, portfolioId, cancel));
        }
    }

    private async Task MoveAsync(SpecDraft moved, string portfolioId, CancellationToken cancel)
    {
        var portfolio = await Services.PortfolioAsync(portfolioId, cancel);
        var lost = moved.MoveTo(portfolio);
        notice =
            $"The model and the name “{moved.Name}” are kept, with the column roles of {portfolio.Name}. "
            + (
                lost.Count > 0
                    ? $"That portfolio lacks the columns for {Wording.List(lost)}, so these were taken out. "
                    : ""
            )
            + "Fit it to see the results.";
        KeepEdits();
    }

    private async Task FitAsync()
    {
        if (draft is not { } model)
        {
            return;
        }

        KeepEdits();
        await form.SubmitAsync(async cancel =>
        {
            var snapshot = UnfittedEdits.Snapshot(model);
            var request = new StartFitRequest
            {
                RequestId = Guid.NewGuid().ToString("N"),
                PortfolioId = model.PortfolioId,
                Spec = await WithComplementAsync(model.ToFit(), cancel),
                TestFactors = model.TestsFactors,
                BasedOn = model.CarriesOver ? model.BasedOn : "",
            };
            var job = (await Services.Tariffs.StartFitAsync(request, cancellationToken: cancel)).Job;

            // The job has the edits now.
            Edits.Keep(startId, null);
            startId = job.JobId;
            notice = null;
            await FollowAsync(job, cancel);
            unedited = snapshot;
            KeepEdits();
        });
        ShowRefusedCover();
    }

    private void ShowRefusedCover()
    {
        if (CoverMessages.CoverOf(form.Error, form.ErrorField) is { } refused)
        {
            Address.Keep(("cover", refused));
        }
    }

    private async Task<Protos.Spec.V1.Spec> WithComplementAsync(Protos.Spec.V1.Spec spec, CancellationToken cancel) =>
        spec.Complement is { File: var file }
            ? new(spec) { Complement = await complements.ReadAsync(Services, file, cancel) }
            : spec;

    private async Task FollowAsync(Job job, CancellationToken cancel)
    {
        Address.Keep(("job", job.JobId), ("portfolio", null), ("tariff", null), ("start", null));
        try
        {
            job = await Services.FollowAsync(job, Progressed, cancel);
            InputException.Unless(job.State != JobState.Cancelled, "The fit was cancelled.");
            InputException.Unless(job.State == JobState.Succeeded, job.Error, job.ErrorField);
            var done = await Services.Tariffs.GetJobAsync(new() { JobId = job.JobId }, cancellationToken: cancel);
            result = new FitResult(job.JobId, done.Tariff, job.PortfolioId, job);
            fittedSpec = draft is null ? null : SpecFile.WithItsTables(done.Spec.ToDraft(draft.Portfolio).ToSpec());
        }
        finally
        {
            running = running?.JobId == job.JobId ? null : running;
        }
    }

    private void Progressed(Job job)
    {
        var isFirst = running is null;
        running = job;
        if (job.State is not (JobState.Queued or JobState.Running))
        {
            return;
        }

        if (isFirst)
        {
            StateHasChanged();
        }
        else if (lateDrawing.IsCompleted)
        {
            lateDrawing = DrawProgressLaterAsync();
        }
    }

    // Drawing the whole form at every step would take the cores that the fit needs. The last of several quick steps
    // must still be drawn, since it may be the one that lasts.
    private async Task DrawProgressLaterAsync()
    {
        await Task.Delay(TimeSpan.FromSeconds(0.5), Clock);
        if (running is not null)
        {
            StateHasChanged();
        }
    }

    private async Task SaveAsync() =>
        await saving.SubmitAsync(async cancel =>
        {
            InputException.Unless(
                !IsChanged,
                "The model was changed after this fit. Refit it first, so that the draft is what you see."
            );
            var saved = await Services.Tariffs.SaveDraftAsync(new() { JobId = result?.Id }, cancellationToken: cancel);
            Address.Go($"tariffs/{saved.Version.TariffId}");
        });

    private async Task RenameAsync()
    {
        const string Help = "The name tells this fit from the others under Candidates. The tariff keeps its own.";
        if (
            result is { Job: { } job } fit
            && await Ask.TextAsync("Rename this fit", "Rename", "Name", job.Title, Help) is { } title
        )
        {
            var request = new RenameJobRequest { JobId = job.JobId, Title = title };
            await saving.RunAsync(async cancel =>
                result = fit with
                {
                    Job = (await Services.Tariffs.RenameJobAsync(request, cancellationToken: cancel)).Job,
                }
            );
        }
    }

    private async Task LoadSpecAsync(IBrowserFile? file)
    {
        if (file is null || draft is not { } replaced)
        {
            return;
        }

        await saving.RunAsync(async cancel =>
        {
            InputException.Unless(
                file.Size is > 0 and <= SpecFile.MaxBytes,
                $"{file.Name} is empty or over 2 MB, so it is not a spec."
            );
            using var reader = new StreamReader(file.OpenReadStream(SpecFile.MaxBytes, cancel));
            var request = new ParseSpecRequest { Yaml = await reader.ReadToEndAsync(cancel) };
            var parsed = await Services.Tariffs.ParseSpecAsync(request, cancellationToken: cancel);
            draft = parsed.Spec.ToDraft(replaced.Portfolio);
            draft.BasedOn = draft.Name == replaced.Name ? replaced.BasedOn : "";
            var withoutRows = draft.Factors.Where(factor => factor.Lookup is { HasRows: false }).ToList();
            notice =
                withoutRows.Count == 0
                    ? $"Loaded {file.Name}. Fit it to see its results."
                    : $"Loaded {file.Name}. Open the link beside {Wording.List(withoutRows.Select(factor => factor.Name))}, "
                        + "and choose the file of the lookup table.";
            if (draft.BasedOn == replaced.BasedOn && draft.ToSpec().Equals(fittedSpec))
            {
                unedited = UnfittedEdits.Snapshot(draft);
                notice = $"Loaded {file.Name}, which is the model that was fitted.";
            }

            KeepEdits();
        });
    }
}
