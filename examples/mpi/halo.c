/* An oval drop shrinks by its curvature on a periodic grid that is split among the
 * ranks. Each rank then checks its block against the same run on the whole grid.
 *
 *     mpicc halo.c $(pkg-config --cflags --libs hkappa) -lm -o halo && mpirun -n 4 ./halo
 */
#include <hkappa.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

/* With BAND + 5 ghost layers, a block gets the whole grid's bits. */
enum { N = 96, STEPS = 20, BAND = 5, GHOST = BAND + 5 };

static const double h = 1.0 / N;

/* A rank's part of the grid. Its arrays include the ghost layers. */
typedef struct {
    MPI_Comm ranks;
    int start[2], own[2], ghost;
    ptrdiff_t shape[2];
    double *phi, *kappa;
} block;

static void stop(const char *cause)
{
    fprintf(stderr, "halo: %s\n", cause);
    MPI_Abort(MPI_COMM_WORLD, 1);
}

static void check(hkappa_status status)
{
    if (status != HKAPPA_OK)
        stop(hkappa_message());
}

/* Where a block keeps its node (i, j), counted from its first own node. */
static ptrdiff_t at(const block *b, int i, int j) { return (i + b->ghost) * b->shape[1] + j + b->ghost; }

static block split(MPI_Comm among, int ghost)
{
    block b = {.ghost = ghost};
    int size, counts[2] = {0, 0}, periodic[2] = {1, 1}, place[2];
    MPI_Comm_size(among, &size);
    MPI_Dims_create(size, 2, counts);
    MPI_Cart_create(among, 2, counts, periodic, 0, &b.ranks);
    MPI_Cart_get(b.ranks, 2, counts, periodic, place);
    for (int axis = 0; axis < 2; axis++) {
        b.start[axis] = N * place[axis] / counts[axis];
        b.own[axis] = N * (place[axis] + 1) / counts[axis] - b.start[axis];
        b.shape[axis] = b.own[axis] + 2 * ghost;
        if (b.own[axis] < ghost)
            stop("a block is thinner than its neighbour's halo; use fewer ranks");
    }
    b.phi = calloc(b.shape[0] * b.shape[1], sizeof(double));
    b.kappa = calloc(b.shape[0] * b.shape[1], sizeof(double));
    if (!b.phi || !b.kappa)
        stop("out of memory");
    return b;
}

/* Along x and then along y, each time with the other axis's ghosts, which fills the corners. */
static void exchange_halos(block *b)
{
    for (int axis = 0; axis < 2 && b->ghost > 0; axis++) {
        const int row = (int)b->shape[1], layer = axis == 0 ? row : 1;
        MPI_Datatype halo;
        MPI_Type_vector(axis == 0 ? b->ghost : (int)b->shape[0], axis == 0 ? row : b->ghost, row, MPI_DOUBLE, &halo);
        MPI_Type_commit(&halo);
        int low, high;
        MPI_Cart_shift(b->ranks, axis, 1, &low, &high);
        double *low_halo = b->phi, *first_own = low_halo + b->ghost * layer;
        double *last_own = b->phi + b->own[axis] * layer, *high_halo = last_own + b->ghost * layer;
        MPI_Sendrecv(first_own, 1, halo, low, 0, high_halo, 1, halo, high, 0, b->ranks, MPI_STATUS_IGNORE);
        MPI_Sendrecv(last_own, 1, halo, high, 1, low_halo, 1, halo, low, 1, b->ranks, MPI_STATUS_IGNORE);
        MPI_Type_free(&halo);
    }
}

static void run(block *b)
{
    for (int i = 0; i < b->own[0]; i++)
        for (int j = 0; j < b->own[1]; j++)
            b->phi[at(b, i, j)] = hypot((b->start[0] + i) * h - 0.55, 1.4 * ((b->start[1] + j) * h - 0.32)) - 0.25;

    hkappa_plan_options grid = hkappa_plan_defaults();
    grid.boundary = b->ghost > 0 ? "open" : "periodic";
    for (int axis = 0; axis < 2; axis++) {
        grid.spacing[axis] = h;
        grid.ghost[axis][0] = grid.ghost[axis][1] = b->ghost;
    }
    hkappa_plan *plan;
    check(hkappa_plan_create(&plan, 2, b->shape, &grid));

    const hkappa_array phi = hkappa_dense(b->phi, HKAPPA_FLOAT64, 2, b->shape);
    const hkappa_array kappa = hkappa_dense(b->kappa, HKAPPA_FLOAT64, 2, b->shape);
    hkappa_curvature_options curvature = hkappa_curvature_defaults();
    hkappa_redistance_options redistance = hkappa_redistance_defaults();
    curvature.band = redistance.band = BAND;
    curvature.fill = 0;
    for (int step = 0; step < STEPS; step++) {
        exchange_halos(b);
        check(hkappa_redistance(plan, &phi, &phi, &redistance));
        exchange_halos(b);
        check(hkappa_curvature(plan, &phi, &kappa, &curvature));
        for (ptrdiff_t k = 0; k < b->shape[0] * b->shape[1]; k++)
            b->phi[k] += 0.2 * h * h * b->kappa[k];
    }
    check(hkappa_plan_destroy(plan));
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    block part = split(MPI_COMM_WORLD, GHOST), whole = split(MPI_COMM_SELF, 0);
    run(&part);
    run(&whole);

    enum { IN_BAND, DIFFERENT };
    int nodes[2] = {0, 0}, rank, size;
    for (int i = 0; i < part.own[0]; i++)
        for (int j = 0; j < part.own[1]; j++) {
            const ptrdiff_t here = at(&part, i, j), there = at(&whole, part.start[0] + i, part.start[1] + j);
            nodes[IN_BAND] += part.kappa[here] != 0;
            nodes[DIFFERENT] += part.phi[here] != whole.phi[there] || part.kappa[here] != whole.kappa[there];
        }
    MPI_Allreduce(MPI_IN_PLACE, nodes, 2, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (rank == 0)
        printf("%d ranks, %d nodes in the band, %d differ from one rank's result\n", size, nodes[IN_BAND], nodes[DIFFERENT]);
    MPI_Finalize();
    return nodes[DIFFERENT] > 0;
}
