using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>Rules that have their messages and have not started, such as those that one event has fired under the lock.</summary>
internal struct FiringList
{
    private Firing? last;

    public Firing? First { readonly get; private set; }

    public readonly bool HasAnyForThisThread
    {
        get
        {
            Firing? firing = First;
            while (firing is { RunsOnThisThread: false })
            {
                firing = NextOf(firing);
            }

            return firing is not null;
        }
    }

    public void Add(Firing firing)
    {
        if (last is null)
        {
            First = firing;
        }
        else
        {
            last.Link = firing;
        }

        last = firing;
    }

    public void Prepend(FiringList others)
    {
        if (others.last is { } end)
        {
            end.Link = First;
            First = others.First;
            last ??= end;
        }
    }

    public Firing? TakeFirst()
    {
        Firing? firing = First;
        if (firing is not null)
        {
            First = NextOf(firing);
            last = First is null ? null : last;
            firing.Link = null;
        }

        return firing;
    }

    /// <summary>Empties the list into one in which the rules that run elsewhere do not wait for those that run here.</summary>
    public FiringList ElsewhereFirst()
    {
        FiringList here = default;
        FiringList elsewhere = default;
        while (TakeFirst() is { } firing)
        {
            (firing.RunsOnThisThread ? ref here : ref elsewhere).Add(firing);
        }

        here.Prepend(elsewhere);
        return here;
    }

    /// <summary>Reports what user code threw under the lock, and starts the rules. No lock may be held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Start()
    {
        if (First != last || UserCode.HasFailures)
        {
            InlineRules.StartAll(this);
        }
        else
        {
            First?.Start(isAlone: true);
        }
    }

    private static Firing? NextOf(Firing firing) => Unsafe.As<Firing>(firing.Link);
}
