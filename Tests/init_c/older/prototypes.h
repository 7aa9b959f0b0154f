void Init(real *, real, real, real);
void Boundary(const Data *, int, Grid *);
void ConsToPrim3D(Data_Arr, Data_Arr, Grid *);
real Profile(real);
