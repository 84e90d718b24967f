using System.Runtime.ExceptionServices;

namespace JoinGen.CompilerServices;

/// <summary>The rules that one event has fired, gathered under the lock and started after it.</summary>
internal struct FiringList
{
    private Firing? first;
    private Firing? last;

    public void Add(Firing firing) => last = last is null ? first = firing : last.Next = firing;

    /// <summary>Starts those that run elsewhere first, so that they do not wait for those that run here.</summary>
    public void Start()
    {
        FiringList here = default;
        while (TakeFirst() is { } firing)
        {
            if (firing.RunsOnThisThread)
            {
                here.Add(firing);
            }
            else
            {
                firing.Start();
            }
        }

        if (here.first is not null)
        {
            here.RunEach();
        }
    }

    private void RunEach()
    {
        Exception? unheard = null;
        while (TakeFirst() is { } firing)
        {
            try
            {
                firing.Start();
            }
            catch (Exception exception)
            {
                // The other rules have their messages already, and must run all the same.
                unheard ??= exception;
            }
        }

        if (unheard is not null)
        {
            ExceptionDispatchInfo.Throw(unheard);
        }
    }

    private Firing? TakeFirst()
    {
        Firing? firing = first;
        if (firing is not null)
        {
            (first, firing.Next) = (firing.Next, null);
        }

        return firing;
    }
}
