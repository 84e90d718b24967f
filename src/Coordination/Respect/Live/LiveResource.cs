using JoinGen.Coordination.Respect.Machine;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Respect.Live;

/// <summary>
/// A part of a centre's environment that C# code serves. It gets its requests one at a time, in order, and never holds the centre up.
/// </summary>
internal sealed partial class LiveResource
{
    private readonly LiveCentre centre;
    private readonly Func<Term, ValueTask<Term>>? get;
    private readonly Func<Term, Term, ValueTask>? set;

    public LiveResource(LiveCentre centre, Func<Term, ValueTask<Term>>? get, Func<Term, Term, ValueTask>? set)
    {
        this.centre = centre;
        this.get = get;
        this.set = set;
        Free();
    }

    [Join] public partial void Ask(Event request);
    [Join(State = true)] private partial void Free();

    [When("Ask(request) & using Free()")]
    private async Task ServeAsync(Event request)
    {
        Term? done = null;
        try
        {
            done = await PerformAsync(request.Operation).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            centre.Warn($"{request.Operation} failed at {request.Cause.Target}: {exception.Message}");
        }

        centre.Hear(request.Answered(done, request.Cause.Time));
    }

    private async ValueTask<Term?> PerformAsync(Term operation)
    {
        switch (operation.Name)
        {
            case "getEnv" when get is not null:
                Term value = await get(operation[0]).ConfigureAwait(false);
                return Bindings.CanUnify(operation[1], value) ? Term.Of("getEnv", operation[0], value) : null;
            case "setEnv" when set is not null:
                await set(operation[0], operation[1]).ConfigureAwait(false);
                return operation;
            default:
                throw new NotSupportedException($"The resource does not serve {operation.Name}.");
        }
    }
}
